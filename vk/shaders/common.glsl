// What all shaders share. Rows are packed as in package kernel, and read here as 32-bit words.

layout(local_size_x = 128) in;

// WIDE rows have 16 bits a point, the others 8.
layout(constant_id = 0) const uint WIDE = 0;
// METRIC is a kernel.Metric.
layout(constant_id = 1) const uint METRIC = 0;
// HELD is the number of used words in a row that is small enough for registers, else 0.
layout(constant_id = 2) const uint HELD = 0;

const uint MANHATTAN = 1, BREAKPOINT = 2, ADJACENCY = 3;
const uint BITS = 8u << WIDE, PER_WORD = 4u >> WIDE, MASK = (1u << BITS) - 1u;

layout(std430, binding = 0) readonly buffer Input { uint source[]; };
layout(std430, binding = 0) readonly buffer InputPairs { uvec2 sourcePairs[]; };
layout(std430, binding = 0) readonly buffer InputQuads { uvec4 sourceQuads[]; };
layout(std430, binding = 1) buffer Scratch { uint scratch[]; };
layout(std430, binding = 2) buffer Output { uint result[]; };

// Each shader says what count, first, second and third are. Places count words.
layout(push_constant) uniform Constants {
	uint points, rowWords, usedWords;
	uint count;
	uint first, second, third;
	uint keys;
	uint paddingLow, paddingHigh;
};

// pick returns point number index of a row, given the word that holds it.
uint pick(uint word, uint index) { return word >> (index % PER_WORD * BITS) & MASK; }

// fetch returns a point of a row of the input.
uint fetch(uint row, uint index) { return pick(source[row + index / PER_WORD], index); }

// through returns a word of points with each replaced by what a row of the input has there.
uint through(uint row, uint word) {
	uint packed = 0;
	for (uint i = 0; i < PER_WORD; i++) {
		packed |= fetch(row, pick(word, i)) << (i * BITS);
	}
	return packed;
}

// identityWord returns word number j of the identity.
uint identityWord(uint j) { return WIDE == 1 ? 0x00010000u + j * 0x00020002u : 0x03020100u + j * 0x04040404u; }
