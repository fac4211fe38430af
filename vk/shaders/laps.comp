#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Writes the start of each lap, seed·whole^lap, to scratch: a word an invocation.
// first is a table with, per workgroup: its first word in the piece, the piece's words, the place
// of the seed, which is followed by whole, whole², whole⁴ and so on, and the place of the laps.
void main() {
	uvec4 group = sourceQuads[first / 4 + gl_WorkGroupID.x];
	uint item = group.x + gl_LocalInvocationID.x;
	if (item >= group.y) return;
	uint lap = item / usedWords, j = item % usedWords, word = identityWord(j);
	for (uint bits = lap; bits != 0; bits &= bits - 1) {
		word = through(group.z + (1 + findLSB(bits)) * rowWords, word);
	}
	scratch[group.w + lap * rowWords + j] = through(group.z, word);
}
