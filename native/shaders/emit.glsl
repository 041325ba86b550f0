#if !defined(DEPTH) && !defined(STENCIL)
layout(location = 0) out Texel color;
#endif

void emit(Texel texel) {
#if defined(DEPTH)
  gl_FragDepth = texel.x;
#elif defined(STENCIL)
  // A shader cannot write stencil, so each draw sets one bit wherever it is not discarded.
  if ((texel.x & job.stencilBit) != job.stencilBit) discard;
#else
  color = texel;
#endif
}
