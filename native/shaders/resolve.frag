#version 450
// The resolve modes that a driver lacks.
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"
#include "emit.glsl"

const int AVERAGE = 2, MIN = 4, MAX = 8;

layout(binding = 1) uniform Samples source;

void main() {
  ivec3 at = ivec3(job.origin + min(ivec2(gl_FragCoord.xy), job.size - 1), job.layer);
  // Each sample is divided before the sum, which could overflow.
  Texel share = Texel(job.wordsOrMode == AVERAGE ? job.samples : 1);
  Texel result = texelFetch(source, at, 0);
  if (job.wordsOrMode == AVERAGE) result /= share;
  for (int index = 1; index < job.samples; index++) {
    Texel texel = texelFetch(source, at, index);
    if (job.wordsOrMode == AVERAGE) result += texel / share;
    if (job.wordsOrMode == MIN) result = min(result, texel);
    if (job.wordsOrMode == MAX) result = max(result, texel);
  }
  emit(result);
}
