#version 450
// Tries a guess at a 24-bit depth code against the depth test. See lib/device/exact-depth.ts.
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(binding = 1) uniform Samples source;
layout(location = 0) out vec4 recovered;

void main() {
  ivec3 at = ivec3(clamp(ivec2(gl_FragCoord.xy), job.origin, job.origin + job.size - 1), job.layer);
  float sampled = texelFetch(source, at, job.samples).x;
  int code = clamp(int(sampled * 16777216.0) + job.wordsOrMode, 0, 16777215);
  // The float nearest to code / (2^24 - 1) is the one just above code / 2^24, and this needs no division.
  float depth = code == 0 ? 0.0 : uintBitsToFloat(floatBitsToUint(float(code) * (1.0 / 16777216.0)) + 1u);
  gl_SampleMask[0] = 1 << job.samples;
  gl_FragDepth = depth;
  recovered = vec4(depth);
}
