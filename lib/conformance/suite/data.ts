// Source data that finds faults: noise, with the format's extreme codes and values that narrower formats cannot hold.
import { initialContents } from '../../cases/contents.js';
import type { CaseImage, Content } from '../../cases/types.js';
import type { Random } from '../../support/random.js';
import { writeBits } from '../../texels/bits.js';
import { type Codec, codecOf, type Field, hasCodec, writeWideInteger } from '../../texels/codec.js';
import { clamp } from '../../texels/scalars.js';
import { type AspectLayout, aspectLayout } from '../../vulkan/formats.js';

const FLOATS = [
  0,
  -0,
  1,
  -1,
  0.5,
  -0.25,
  1.5,
  255,
  -300,
  65504,
  65520,
  1e5,
  -1e9,
  2 ** -14,
  2 ** -20,
  2 ** -126,
  2 ** -140,
];
/** Only where nothing is filtered, since these leave every neighbour unspecified too. */
const WILD_FLOATS = [...FLOATS, 3.4e38, -3.4e38, Infinity, -Infinity, Number.NaN];
const DEPTHS = [0, 1, 0.5, 2 ** -24, 1 - 2 ** -24];

/** 0, 1, and both sides of every limit that some integer format has. */
function integerEdges(bits: number): bigint[] {
  const limits = [1, 2, 7, 8, 9, 10, 15, 16, 24, 31, 32, 53, bits - 1].filter((power) => power < bits);
  return [
    0n,
    1n,
    -1n,
    -2n,
    ...limits.flatMap((power) => [-1n, 0n, 1n].map((nudge) => 2n ** BigInt(power) + nudge)),
  ].flatMap((edge) => [edge, -edge]);
}

function plant(codec: Codec, field: Field, data: Uint8Array, texel: number, isWild: boolean, random: Random): void {
  const { numeric, bits, offset, channel, slot } = field;
  if (numeric.endsWith('FLOAT')) {
    const values = new Float64Array(4);
    codec.decode(data, texel, 1, values);
    values[slot] = random.pick(channel === 'D' ? DEPTHS : isWild ? WILD_FLOATS : FLOATS);
    const largest = field.scalar?.valueAt(field.scalar.highestRung - 1) ?? Infinity;
    if (!isWild) values[slot] = clamp(values[slot], -largest, largest);
    codec.encode(values, 1, data, texel);
    return;
  }
  const half = 2n ** BigInt(bits - 1);
  const code = random.pick(
    numeric.endsWith('NORM') || numeric === 'SRGB'
      ? [0n, 1n, -1n, -2n, half - 1n, half, half + 1n]
      : integerEdges(bits),
  );
  if (bits === 64) writeWideInteger(data, texel, { ...field, numeric: 'UINT' }, BigInt.asUintN(64, code));
  else writeBits(data, texel, offset, bits, Number(BigInt.asUintN(bits, code)));
}

/** @param isWild Whether infinities, NaN and the largest floats are included. */
export function testData(image: CaseImage, isWild: boolean, random: Random): Content[] {
  const contents = initialContents(image);
  for (const { aspect, data } of contents) {
    const layout = aspectLayout(image.format, aspect) as AspectLayout;
    const { blockBytes } = layout;
    // The first two texels are the two ends of the format, whatever chance does with the rest.
    if (!layout.components[0].numeric.endsWith('FLOAT') && data.length > 4 * blockBytes) {
      data.fill(0, 0, blockBytes).fill(255, blockBytes, 2 * blockBytes - (layout.components[0].bits === 24 ? 1 : 0));
    }
    if (!hasCodec(image.format)) continue;
    const codec = codecOf(image.format, layout);
    for (let texel = 2 * blockBytes; texel < data.length; texel += blockBytes) {
      for (const field of codec.fields) if (random.fraction() < 0.3) plant(codec, field, data, texel, isWild, random);
    }
  }
  return contents;
}
