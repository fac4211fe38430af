#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"
#include "measure.glsl"

// Measures one of count states at first against one of the gauges at second. If third is set, the
// distances stay in scratch and only the least goes to the output.
void main() {
	uint state = gl_GlobalInvocationID.x, target = gl_WorkGroupID.y;
	if (state >= count) return;
	Measure m = beginMeasure(second + target * rowWords);
	for (uint j = 0; j < words(); j += 2) {
		uvec2 pair = sourcePairs[(first + state * rowWords + j) / 2];
		measure(m, pair.x, j);
		measure(m, pair.y, j + 1);
	}
	uint sum = endMeasure(m), index = target * count + state;
	if (third == 0) {
		result[index] = sum;
		return;
	}
	scratch[index] = sum;
	if (sum < result[0]) atomicMin(result[0], sum); // a stale read is only ever too high
}
