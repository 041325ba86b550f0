// The exact value of each destination texel, a row at a time, before conversion to the destination's format.
import { clamp } from '../texels/scalars.js';
import { firstTap, TAP_COUNT, tapWeights } from './filters.js';
import type { Job } from './jobs.js';
import type { Scene, Surface } from './scene.js';

/** The result is overwritten by the next call. `layer` counts from the job's first. */
export type RowSource = (layer: number, z: number, y: number) => Float64Array;

interface Taps {
  /** Texel `i` has the taps from `ends[i - 1]` to `ends[i]`. */
  readonly ends: Int32Array;
  readonly indices: Int32Array;
  readonly weights: Float64Array;
}

/** Taps that weigh nothing are left out, so that a neighbour's infinity cannot turn a texel into NaN. */
function tapsAlong({ filter, axes }: Job, at: number): Taps {
  const { start, count, srcSize, coordinate } = axes[at];
  const ends = new Int32Array(count);
  const indices = new Int32Array(count * TAP_COUNT[filter]);
  const weights = new Float64Array(indices.length);
  let used = 0;
  for (let texel = 0; texel < count; texel++) {
    const u = coordinate(start + texel);
    for (const [tap, weight] of tapWeights(filter, u).entries()) {
      if (weight === 0) continue;
      indices[used] = clamp(firstTap(filter, u) + tap, 0, srcSize - 1);
      weights[used++] = weight;
    }
    ends[texel] = used;
  }
  return { ends, indices: indices.subarray(0, used), weights };
}

function filterValues({ ends, indices, weights }: Taps, values: Float64Array, first: number, out: Float64Array): void {
  for (let texel = 0, tap = 0; texel < ends.length; texel++) {
    // Starting from -0 keeps the sign of a zero that is copied.
    let r = -0;
    let g = -0;
    let b = -0;
    let a = -0;
    for (const end = ends[texel]; tap < end; tap++) {
      const at = (indices[tap] - first) * 4;
      const weight = weights[tap];
      r += weight * values[at];
      g += weight * values[at + 1];
      b += weight * values[at + 2];
      a += weight * values[at + 3];
    }
    out[texel * 4] = r;
    out[texel * 4 + 1] = g;
    out[texel * 4 + 2] = b;
    out[texel * 4 + 3] = a;
  }
}

/** Linear filtering of four bytes a texel, the commonest large job, straight from the bytes. */
function byteLerp(
  { codec, data }: Surface,
  { ends, indices, weights }: Taps,
): ((row: number, out: Float64Array) => void) | undefined {
  const { fields } = codec;
  const hasTwoTaps = ends.every((end, texel) => end - (texel && ends[texel - 1]) <= 2);
  if (!hasTwoTaps || fields.length !== 4 || fields.some(({ bits }) => bits !== 8)) return undefined;
  const bySlot = fields.toSorted((a, b) => a.slot - b.slot);
  const tables = bySlot.map(({ table }) => table as Float64Array);
  const offsets = bySlot.map(({ offset }) => offset >> 3);
  const lefts = ends.map((_, texel) => indices[texel && ends[texel - 1]] * 4);
  const rights = ends.map((end) => indices[end - 1] * 4);
  const shares = Float64Array.from(ends, (end) => weights[end - 1]);
  return (row, out) => lerpBytes(data.subarray(row * 4), lefts, rights, shares, tables, offsets, out);
}

function lerpBytes(
  bytes: Uint8Array,
  lefts: Int32Array,
  rights: Int32Array,
  shares: Float64Array,
  [red, green, blue, alpha]: Float64Array[],
  offsets: number[],
  out: Float64Array,
): void {
  const r = offsets[0] | 0;
  const g = offsets[1] | 0;
  const b = offsets[2] | 0;
  const a = offsets[3] | 0;
  for (let texel = 0, at = 0; texel < shares.length; texel++, at += 4) {
    const left = lefts[texel];
    const right = rights[texel];
    const share = shares[texel];
    const rest = 1 - share;
    out[at] = rest * red[bytes[left + r]] + share * red[bytes[right + r]];
    out[at + 1] = rest * green[bytes[left + g]] + share * green[bytes[right + g]];
    out[at + 2] = rest * blue[bytes[left + b]] + share * blue[bytes[right + b]];
    out[at + 3] = rest * alpha[bytes[left + a]] + share * alpha[bytes[right + a]];
  }
}

function rowFilter(source: Surface, taps: Taps): (row: number, out: Float64Array) => void {
  const first = taps.indices.reduce((least, index) => Math.min(least, index));
  const span = taps.indices.reduce((most, index) => Math.max(most, index)) - first + 1;
  const values = new Float64Array(span * 4);
  return (row, out) => {
    source.read(row + first, span, values);
    filterValues(taps, values, first, out);
  };
}

function accumulate(out: Float64Array, row: Float64Array, weight: number, isFirst: boolean): void {
  if (isFirst) for (let at = 0; at < out.length; at++) out[at] = weight * row[at];
  else for (let at = 0; at < out.length; at++) out[at] += weight * row[at];
}

function filteredRows(scene: Scene, job: Job): RowSource {
  const source = scene.source(job.srcLevel, job.srcAspect, 0);
  const [across, down, deep] = job.axes.map((_, at) => tapsAlong(job, at));
  const filterRow = byteLerp(source, across) ?? rowFilter(source, across);
  const length = job.axes[0].count * 4;
  const out = new Float64Array(length);
  // Neighbouring destination rows share source rows, so the last few are kept.
  const recent = Array.from({ length: 8 }, () => ({ row: -1, values: new Float64Array(length) }));
  return (layer, z, y) => {
    const [slice, line] = [z - job.axes[2].start, y - job.axes[1].start];
    let isFirst = true;
    for (let zTap = slice && deep.ends[slice - 1]; zTap < deep.ends[slice]; zTap++) {
      for (let yTap = line && down.ends[line - 1]; yTap < down.ends[line]; yTap++) {
        const row = source.indexOf(job.srcLayer + layer, deep.indices[zTap], down.indices[yTap], 0);
        const kept = recent[(deep.indices[zTap] % 2) * 4 + (down.indices[yTap] % 4)];
        if (kept.row !== row) filterRow(row, kept.values);
        kept.row = row;
        accumulate(out, kept.values, deep.weights[zTap] * down.weights[yTap], isFirst);
        isFirst = false;
      }
    }
    return out;
  };
}

function resolvedRows(scene: Scene, job: Job): RowSource {
  const { combine, axes } = job;
  const samples = combine === 'SAMPLE_ZERO' || combine === 'ANY_SAMPLE' ? 1 : scene.one.srcImage.samples;
  const extreme = combine === 'MIN' ? Math.min : combine === 'MAX' ? Math.max : undefined;
  const sources = Array.from({ length: samples }, (_, sample) => scene.source(job.srcLevel, job.srcAspect, sample));
  const out = new Float64Array(axes[0].count * 4);
  const values = new Float64Array(out.length);
  return (layer, z, y) => {
    const index = sources[0].indexOf(
      job.srcLayer + layer,
      z - axes[2].start,
      y - axes[1].start + axes[1].srcLow,
      axes[0].srcLow,
    );
    sources.forEach((source, sample) => {
      source.read(index, axes[0].count, values);
      if (!extreme) accumulate(out, values, 1 / samples, sample === 0);
      else for (let at = 0; at < out.length; at++) out[at] = sample === 0 ? values[at] : extreme(out[at], values[at]);
    });
    return out;
  };
}

export const rowsOf = (scene: Scene, job: Job): RowSource =>
  job.combine ? resolvedRows(scene, job) : filteredRows(scene, job);
