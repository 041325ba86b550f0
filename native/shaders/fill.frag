#version 450
// Copies a buffer into some samples of a multisample image, which no transfer command can do.
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"
#include "emit.glsl"

layout(binding = 0) readonly buffer Data { uint words[]; };

void main() {
  ivec2 at = ivec2(gl_FragCoord.xy) - job.origin;
  // The scissor is not enough: Mesa 22 lets through samples of the pixels next to it.
  if (at != clamp(at, ivec2(0), job.size - 1)) discard;
  // Discarded and helper invocations may still load.
  at = clamp(at, ivec2(0), job.size - 1);
  int first = (at.y * job.size.x + at.x) * job.wordsOrMode;
  ivec4 index = first + min(ivec4(0, 1, 2, 3), job.wordsOrMode - 1);
  gl_SampleMask[0] = job.samples;
  emit(fromWords(uvec4(words[index.x], words[index.y], words[index.z], words[index.w])));
}
