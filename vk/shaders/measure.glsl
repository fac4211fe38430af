// The distance of a state from a target, taken a word at a time. It mirrors kernel/metric.go.

// A Held is a small row in registers, where looking a point up is a few selects instead of a load.
struct Held { uvec4 low, high; };

uint wordOf(Held row, uint j) {
	uvec4 quad = HELD > 4 && j >= 4 ? row.high : row.low;
	uvec2 pair = (j & 2) != 0 ? quad.zw : quad.xy;
	return (j & 1) != 0 ? pair.y : pair.x;
}

uint lookUp(Held row, uint index) { return pick(wordOf(row, index / 4), index); }

Held hold(uint row) {
	Held held = Held(uvec4(0), uvec4(0));
	if (HELD > 0) held.low = sourceQuads[row / 4];
	if (HELD > 4) held.high = sourceQuads[row / 4 + 1];
	return held;
}

uint words() { return HELD > 0 ? HELD : usedWords; }

struct Measure {
	uint gauge; // the place of kernel.Layout.Gauge of the target
	Held held;
	uint sum, head, last;
};

Measure beginMeasure(uint gauge) { return Measure(gauge, hold(gauge), 0, 0, 0); }

uint difference(uint a, uint b) { return max(a, b) - min(a, b); }

uint gap(uint a, uint b) {
	uint apart = difference(a, b);
	return METRIC == ADJACENCY ? max(min(apart, points - apart), 1u) - 1 : uint(apart > 1);
}

// measure takes in word number j of the state.
void measure(inout Measure m, uint word, uint j) {
	uint target = 0;
	if (METRIC == MANHATTAN) target = HELD > 0 ? wordOf(m.held, j) : source[m.gauge + j];
	for (uint i = 0; i < PER_WORD; i++) {
		uint value = pick(word, i), position = j * PER_WORD + i;
		if (METRIC == MANHATTAN) {
			m.sum += difference(value, pick(target, i)); // padding is the same on both sides
		} else {
			uint place = HELD > 0 ? lookUp(m.held, value) : fetch(m.gauge, value);
			m.sum += position > 0 && position < points ? gap(m.last, place) : 0;
			m.head = position == 0 ? place : m.head;
			m.last = position < points ? place : m.last;
		}
	}
}

uint endMeasure(Measure m) {
	if (METRIC == ADJACENCY) return m.sum + gap(m.last, m.head);
	if (METRIC == BREAKPOINT) return m.sum + uint(m.head != 0) + uint(m.last != points - 1);
	return m.sum;
}
