#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Writes prefixes of words as permutations: one of count words an invocation.
// second lists the place of each move. first has, per prefix, its range in that list and the place of its seed.
void main() {
	uint item = gl_GlobalInvocationID.x;
	if (item >= count) return;
	uvec4 prefix = sourceQuads[first / 4 + item / rowWords];
	uint word = identityWord(item % rowWords);
	for (uint end = prefix.y; end > prefix.x; end--) {
		word = through(source[second + end - 1], word);
	}
	result[item] = through(prefix.z, word);
}
