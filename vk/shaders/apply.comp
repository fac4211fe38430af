#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Applies the permutation at second to the states at first: one of count words an invocation.
void main() {
	uint item = gl_GlobalInvocationID.x;
	if (item >= count) return;
	uint j = item % rowWords;
	result[item] = through(first + item - j, source[second + j]);
}
