// E5B9G9R9: three 9-bit mantissas that share one exponent.
import { readBits, writeBits } from './bits.js';
import { clamp, exponentOf } from './scalars.js';

export const SHARED_EXPONENT_MAX = (511 / 512) * 2 ** 16;

/** What one unit of mantissa is worth in a texel whose largest component is this. */
export function sharedStep(largest: number): number {
  const step = 2 ** (Math.max(-16, exponentOf(largest)) - 8);
  return Math.round(largest / step) === 512 ? step * 2 : step;
}

export function decodeSharedExponent(bytes: Uint8Array, start: number, count: number, values: Float64Array): void {
  for (let texel = 0; texel < count; texel++) {
    const at = start + texel * 4;
    const step = 2 ** (readBits(bytes, at, 27, 5) - 24);
    for (let slot = 0; slot < 3; slot++) values[texel * 4 + slot] = readBits(bytes, at, slot * 9, 9) * step;
    values[texel * 4 + 3] = 1;
  }
}

export function encodeSharedExponent(values: Float64Array, count: number, bytes: Uint8Array, start: number): void {
  for (let texel = 0; texel < count; texel++) {
    const at = start + texel * 4;
    const color = [0, 1, 2].map((slot) => clamp(values[texel * 4 + slot], 0, SHARED_EXPONENT_MAX));
    const step = sharedStep(Math.max(...color));
    for (let slot = 0; slot < 3; slot++) writeBits(bytes, at, slot * 9, 9, Math.round(color[slot] / step));
    writeBits(bytes, at, 27, 5, exponentOf(step) + 24);
  }
}
