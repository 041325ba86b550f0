// BC1 to BC5, by the Khronos Data Format Specification's equations in exact arithmetic.
import type { Format } from '../vulkan/names.js';
import { readBits } from './bits.js';
import { srgbToLinear } from './scalars.js';

export const isDecodableBlock = (format: Format): boolean => /^BC[1-5]_/.test(format);

const mix = (a: number, b: number, part: number, whole: number): number => ((whole - part) * a + part * b) / whole;

function decodeColors(bytes: Uint8Array, block: number, format: Format, texels: Float64Array): void {
  const codes = [readBits(bytes, block, 0, 16), readBits(bytes, block, 16, 16)];
  const [first, second] = codes.map((code) => [(code >> 11) / 31, ((code >> 5) & 63) / 63, (code & 31) / 31]);
  const blend = (part: number, whole: number): number[] =>
    first.map((value, slot) => mix(value, second[slot], part, whole));
  const hasBlack = format.startsWith('BC1') && codes[0] <= codes[1];
  const palette = hasBlack ? [first, second, blend(1, 2), [0, 0, 0]] : [first, second, blend(1, 3), blend(2, 3)];
  const colors = format.includes('SRGB') ? palette.map((color) => color.map(srgbToLinear)) : palette;
  for (let texel = 0; texel < 16; texel++) {
    const index = readBits(bytes, block, 32 + texel * 2, 2);
    texels.set(colors[index], texel * 4);
    if (hasBlack && index === 3 && format.includes('RGBA')) texels[texel * 4 + 3] = 0;
  }
}

function decodeRamp(bytes: Uint8Array, block: number, isSigned: boolean, texels: Float64Array, slot: number): void {
  const codes = [bytes[block], bytes[block + 1]].map((code) => (isSigned ? (code << 24) >> 24 : code));
  const [first, second] = codes.map((code) => (isSigned ? Math.max(-1, code / 127) : code / 255));
  const steps = codes[0] > codes[1] ? 7 : 5;
  const ramp = [first, second];
  for (let part = 1; part < steps; part++) ramp.push(mix(first, second, part, steps));
  ramp.push(isSigned ? -1 : 0, 1);
  for (let texel = 0; texel < 16; texel++) texels[texel * 4 + slot] = ramp[readBits(bytes, block, 16 + texel * 3, 3)];
}

function decodeBlock(bytes: Uint8Array, block: number, format: Format, texels: Float64Array): void {
  const family = Number(format[2]);
  for (let at = 0; at < texels.length; at++) texels[at] = at % 4 === 3 ? 1 : 0;
  if (family <= 3) decodeColors(bytes, family === 1 ? block : block + 8, format, texels);
  if (family === 2)
    for (let texel = 0; texel < 16; texel++) texels[texel * 4 + 3] = readBits(bytes, block, texel * 4, 4) / 15;
  if (family >= 3) decodeRamp(bytes, block, format.includes('SNORM'), texels, family === 3 ? 3 : 0);
  if (family === 5) decodeRamp(bytes, block + 8, format.includes('SNORM'), texels, 1);
}

/** Four values for each texel of `slices` pictures. */
export function decompress(
  format: Format,
  bytes: Uint8Array,
  width: number,
  height: number,
  slices: number,
): Float64Array {
  const values = new Float64Array(width * height * slices * 4);
  const texels = new Float64Array(64);
  const blockBytes = /^BC[14]/.test(format) ? 8 : 16;
  let block = 0;
  for (let slice = 0; slice < slices; slice++) {
    for (let top = 0; top < height; top += 4) {
      for (let left = 0; left < width; left += 4, block += blockBytes) {
        decodeBlock(bytes, block, format, texels);
        for (let row = 0; row < Math.min(4, height - top); row++) {
          const run = texels.subarray(row * 16, row * 16 + Math.min(4, width - left) * 4);
          values.set(run, ((slice * height + top + row) * width + left) * 4);
        }
      }
    }
  }
  return values;
}
