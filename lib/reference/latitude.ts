// The freedom that Vulkan leaves before conversion: where a texel samples, and how well the source is read.
// docs/judge.md gives the reasoning for each figure.
import { clamp, linearToSrgb, scalarOf, srgbToLinear } from '../texels/scalars.js';
import { infoOf } from '../vulkan/formats.js';
import type { Filter, Format } from '../vulkan/names.js';
import type { Expectation } from './expectation.js';
import { firstTap, TAP_COUNT, tapWeights } from './filters.js';
import type { Axis } from './jobs.js';

/** Vulkan's accuracy for floating point outside shaders, and the largest magnitude that it must hold. */
export const FLOAT_ERROR = 1e-5;
export const FLOAT_RANGE = 2 ** 32;

/** One lawful way to sample along an axis. */
export interface Window {
  readonly indices: readonly number[];
  /** Weights over `indices`, for each coordinate at which the result can be extreme. */
  readonly weightings: readonly (readonly number[])[];
  /** How far, as a share of the texels' size, a cubic can bulge between those coordinates. */
  readonly bulge: number;
}

const single = (index: number): Window => ({ indices: [index], weightings: [[1]], bulge: 0 });

function windowOver(filter: Filter, low: number, high: number, first: number, last: number): Window {
  if (first === last) return single(first);
  // A device may clamp the coordinate rather than the indices. It then reads the texel inside the edge too, with no
  // weight, which matters only when that one is not finite.
  const from = clamp(firstTap(filter, low), first, last - 1);
  const to = clamp(firstTap(filter, high) + TAP_COUNT[filter] - 1, first + 1, last);
  const indices = Array.from({ length: to - from + 1 }, (_, at) => from + at);
  const coordinates = [low, high];
  for (let centre = Math.ceil(low - 0.5) + 0.5; centre < high; centre++) coordinates.push(centre);
  const weightings = coordinates.map((coordinate) => {
    const weights = indices.map(() => 0);
    for (const [tap, weight] of tapWeights(filter, coordinate).entries()) {
      weights[clamp(firstTap(filter, coordinate) + tap, first, last) - from] += weight;
    }
    return weights;
  });
  // A curve leaves its chord by at most f''·h²/8. The weights' second derivatives sum to 12, and the other axis's to 1.25.
  return { indices, weightings, bulge: filter === 'CUBIC' ? (15 * (high - low) ** 2) / 8 : 0 };
}

export function windowsAt(axis: Axis, texel: number, filter: Filter, subTexelBits: number): Window[] {
  const { srcSize, srcLow, srcHigh } = axis;
  const grid = 2 ** subTexelBits;
  const error = FLOAT_ERROR * srcSize;
  const low = Math.floor((axis.coordinate(texel) - error) * grid) / grid;
  const high = Math.ceil((axis.coordinate(texel) + error) * grid) / grid;
  if (filter === 'NEAREST') {
    // Clamping to the region can only pick one of these again.
    const [first, last] = [low, high].map((coordinate) => clamp(Math.floor(coordinate), 0, srcSize - 1));
    return Array.from({ length: last - first + 1 }, (_, at) => single(first + at));
  }
  const inImage = windowOver(filter, low, high, 0, srcSize - 1);
  const leavesRegion = inImage.indices.some((index) => index < srcLow || index >= srcHigh);
  return leavesRegion && srcLow < srcHigh ? [inImage, windowOver(filter, low, high, srcLow, srcHigh - 1)] : [inImage];
}

/** How a device may misread a source. */
export interface SourceLatitude {
  readonly misread: Expectation['misread'];
  /** By slot. Smaller magnitudes may be flushed to zero. */
  readonly smallestNormal: readonly number[];
  /** By slot: the source's own coarseness, which only tells `imprecise` from `wrong-value`. */
  readonly step: readonly number[];
  error(value: number, slot: number): number;
}

export function sourceLatitude(format: Format, aspect: string, keepsSrgb: boolean): SourceLatitude {
  const { compressed, isSrgb, numeric, aspects } = infoOf(format);
  const { components } = aspects.find((layout) => layout.aspect === aspect) ?? aspects[0];
  const scalars = [...'RGBA'].map((channel, slot) => {
    const found = components.find((each) => each.channel === channel || (slot === 0 && 'DS'.includes(each.channel)));
    return found && found.bits > 0 && !format.startsWith('E5') ? scalarOf(found.numeric, found.bits) : undefined;
  });
  const blockError = (slot: number): number => {
    if (!compressed || !components.some(({ channel }) => channel === 'RGBA'[slot])) return 0;
    if (/^BC[1-3]/.test(format) && slot < 3) return 2 / 255;
    return /^BC[12]/.test(format) ? 0 : 1 / (numeric === 'SNORM' ? 127 : 255);
  };
  const blockErrors = [0, 1, 2, 3].map(blockError);
  return {
    misread: compressed ? 'always' : isSrgb && !keepsSrgb ? 'between-codes' : 'never',
    smallestNormal: scalars.map((scalar) => scalar?.smallestNormal ?? 0),
    step: scalars.map((scalar) => (scalar?.step || 1 / 255) * (scalar?.smallestNormal ? 0 : 1)),
    error(value, slot) {
      if (!isSrgb || keepsSrgb || slot === 3) return blockErrors[slot] + FLOAT_ERROR * Math.abs(value);
      const encoded = linearToSrgb(value);
      // Just under half a code, so that the value still encodes back to its own.
      if (!compressed) return value - srgbToLinear(encoded - 0.499 / 255);
      return srgbToLinear(encoded + blockErrors[slot] + 0.5 / 255) - value;
    },
  };
}
