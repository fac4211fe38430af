#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Finds the first of count distances in scratch that equals the least.
void main() {
	uint index = gl_GlobalInvocationID.x;
	if (index < count && scratch[index] == result[0]) atomicMin(result[1], index);
}
