package phases

import (
	"context"
	"encoding/binary"
	"math"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A stored tier is a series of records, each under its number (4 bytes, big-endian).
//
// Record 0 is a series of varints: the format, 1 if prepared, and the number of phases, which is 0 if there is no
// chain. A chain goes on with its labelling, its allowance of words and its bias. Then each phase has its group,
// its subgroup, its views, the words in its table, and its measures. Fractions are stored as their bits.
//
// The other records are the buckets and the entries of each table in turn, in blocks of blockBytes.
//
// The numbering of points, steps and words is not stored, so any change to it needs a new format.
const storedFormat, blockBytes = 1, 256 << 10

// measures lists the fractions of an outline, as they are stored.
func (o *outline) measures() []*float64 {
	return []*float64{
		&o.index, &o.excess, &o.logWordGrowth, &o.logKeyGrowth, &o.logGrowth, &o.logNextGrowth, &o.logNextStates,
	}
}

// blocks returns the memory of all tables, as it is stored.
func (c *chain) blocks() (blocks [][]byte) {
	for _, p := range c.phases {
		for _, rest := range [][]byte{budget.Bytes(p.table.buckets), budget.Bytes(p.table.entries)} {
			for ; len(rest) > 0; rest = rest[min(len(rest), blockBytes):] {
				blocks = append(blocks, rest[:min(len(rest), blockBytes)])
			}
		}
	}
	return blocks
}

func recordKey(number int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(number)) }

func (h *holding) header() []byte {
	header := knowledge.AppendNumbers(nil, storedFormat, 0)
	if h.prepared {
		header = knowledge.AppendNumbers(nil, storedFormat, 1)
	}
	c := h.chain
	if c == nil {
		return knowledge.AppendNumbers(header, 0)
	}
	header = knowledge.AppendNumbers(header, uint64(len(c.phases)), uint64(c.labelling), uint64(c.words))
	header = knowledge.AppendNumbers(header, math.Float64bits(c.bias))
	for _, p := range c.phases {
		header = knowledge.AppendNumbers(header, uint64(p.group), uint64(p.subgroup), uint64(p.outline.views))
		header = knowledge.AppendNumbers(header, uint64(p.table.words))
		for _, measure := range p.measures() {
			header = knowledge.AppendNumbers(header, math.Float64bits(*measure))
		}
	}
	return header
}

// save writes a holding in the background. Until that is done the archive has the one before.
func (r *tier) save(t *task.Task, h *holding) {
	records := [][]byte{h.header()}
	if h.chain != nil {
		records = append(records, h.chain.blocks()...)
	}
	knowledge.Save(ownerOf(t), r.kind, h.Bytes(), func(yield func(key, value []byte) bool) {
		for i, record := range records {
			if !yield(recordKey(i), record) {
				return
			}
		}
	})
}

// load returns the stored holding, or one that is not settled if there is none to be used.
func (r *tier) load(t *task.Task, lease *budget.Lease) *holding {
	var (
		held   *holding
		blocks [][]byte
		read   int
	)
	ok := knowledge.Scan(ownerOf(t), r.kind, func(_, value []byte) bool {
		if held == nil {
			var refill bool
			held, refill = r.readHeader(t, value, lease)
			if held.chain == nil || refill {
				return false
			}
			for _, p := range held.chain.phases {
				p.table.allocate()
			}
			blocks = held.chain.blocks()
			return true
		}
		if read == len(blocks) || len(value) != len(blocks[read]) {
			return false
		}
		copy(blocks[read], value)
		read++
		return true
	})
	if held == nil {
		return &holding{}
	}
	if held.chain != nil && (!ok || read == 0 || read < len(blocks)) {
		_ = held.chain.fill(context.Background(), t.Threads, lease) // it only fails when its context ends
	}
	return held
}

// readHeader lays out the stored chain, and makes lease hold it. refill means that the stored tables are of no
// use, because they are larger than the memory budget now allows.
func (r *tier) readHeader(t *task.Task, header []byte, lease *budget.Lease) (held *holding, refill bool) {
	d := knowledge.Decoder{Rest: header}
	format := d.Number()
	held = &holding{settled: true, prepared: d.Number() == 1}
	phases := d.Number()
	if format != storedFormat || phases > maxSteps {
		return &holding{}, false
	}
	if phases == 0 {
		return held, false
	}
	how := labelling(d.Number())
	allowed := int(d.Number())
	bias := math.Float64frombits(d.Number())
	outlines, words := make([]outline, phases), make([]int, phases)
	for i := range outlines {
		o := &outlines[i]
		o.group = stepSet(d.Number())
		o.subgroup = stepSet(d.Number())
		o.views = int(d.Number())
		words[i] = int(d.Number())
		for _, measure := range o.measures() {
			*measure = math.Float64frombits(d.Number())
		}
	}
	if !d.OK() {
		return &holding{}, false
	}

	m := newModel(t.Graph, t.Target.Goal, how)
	for allowed = r.within(size{words: allowed}, lease).words; allowed >= leastWords; allowed /= 2 {
		held.chain = newChain(m, outlines, allowed)
		if !lease.Take(held.chain.bytes()) {
			continue
		}
		held.chain.bias = bias
		for i, p := range held.chain.phases {
			refill = refill || p.table.words != words[i]
		}
		return held, refill
	}
	return &holding{}, false
}
