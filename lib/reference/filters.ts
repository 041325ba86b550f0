import type { Filter } from '../vulkan/names.js';

export const TAP_COUNT: Readonly<Record<Filter, number>> = { NEAREST: 1, LINEAR: 2, CUBIC: 4 };

/** The index of the first texel that a filter reads at a coordinate, before any clamping. */
export function firstTap(filter: Filter, coordinate: number): number {
  return Math.floor(coordinate - (TAP_COUNT[filter] - 1) / 2);
}

export function tapWeights(filter: Filter, coordinate: number): number[] {
  if (filter === 'NEAREST') return [1];
  const t = coordinate - 0.5 - Math.floor(coordinate - 0.5);
  if (filter === 'LINEAR') return [1 - t, t];
  // Catmull-Rom: the cubic through the middle two texels whose slopes are the central differences.
  const s = 1 - t;
  return [
    (-t * s * s) / 2,
    s * s * (1 + 2 * t) + (t * t * s) / 2,
    t * t * (1 + 2 * s) + (t * s * s) / 2,
    (-t * t * s) / 2,
  ];
}
