// Fields of up to 32 bits within little-endian texels.

export function readBits(bytes: Uint8Array, texel: number, offset: number, bits: number): number {
  const first = texel + (offset >> 3);
  const shift = offset & 7;
  let word = bytes[first];
  // No format has a field that touches five bytes.
  for (let at = 1; at * 8 < shift + bits; at++) word |= bytes[first + at] << (at * 8);
  return (word << (32 - shift - bits)) >>> (32 - bits);
}

export function writeBits(bytes: Uint8Array, texel: number, offset: number, bits: number, code: number): void {
  const first = texel + (offset >> 3);
  const shift = offset & 7;
  const mask = (-1 >>> (32 - bits)) << shift;
  const field = (code << shift) & mask;
  for (let at = 0; at * 8 < shift + bits; at++) {
    bytes[first + at] = (bytes[first + at] & ~(mask >>> (at * 8))) | (field >>> (at * 8));
  }
}
