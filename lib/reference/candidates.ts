// The lawful ways to compute one destination texel.
import { isBlitCase } from '../cases/types.js';
import { linearToSrgb, type Scalar, scalarOf, srgbToLinear } from '../texels/scalars.js';
import { infoOf } from '../vulkan/formats.js';
import { Expectation } from './expectation.js';
import type { Job } from './jobs.js';
import { FLOAT_RANGE, type SourceLatitude, sourceLatitude, type Window, windowsAt } from './latitude.js';
import type { Scene, Surface } from './scene.js';
import type { Reason } from './verdict.js';

export interface Tap {
  sample: number;
  x: number;
  y: number;
  z: number;
  readonly values: Float64Array;
  readonly errors: Float64Array;
}

/** Returns true to stop. `warning` marks a way that is lawful but surprising. */
export type Visit = (expectation: Expectation, warning?: Reason) => boolean;

export class Candidates {
  readonly latitude: SourceLatitude;
  /** The source texels of the candidate being visited are the first `tapCount` of these. */
  readonly taps: Tap[] = [];
  tapCount = 0;
  readonly #scene: Scene;
  readonly #job: Job;
  readonly #subTexelBits: number;
  readonly #sources: Surface[];
  readonly #windows: Window[][][] = [[], [], []];
  readonly #expectation = new Expectation();
  readonly #sums = new Float64Array(8);
  readonly #mayIgnoreSrgb: boolean;

  constructor(scene: Scene, job: Job, subTexelBits: number) {
    const { one } = scene;
    const flags = (!isBlitCase(one) && one.modeInfo?.flags) || [];
    this.#scene = scene;
    this.#job = job;
    this.#subTexelBits = subTexelBits;
    this.#sources = Array.from({ length: one.srcImage.samples }, (_, sample) =>
      scene.source(job.srcLevel, job.srcAspect, sample),
    );
    this.#mayIgnoreSrgb = infoOf(one.srcImage.format).isSrgb && flags.length === 0;
    this.latitude = sourceLatitude(one.srcImage.format, job.srcAspect, flags.includes('SKIP_TRANSFER_FUNCTION'));
    this.#expectation.misread = this.latitude.misread;
  }

  /** `layer` counts from the job's first. Returns whether `visit` stopped. */
  visit(layer: number, z: number, y: number, x: number, visit: Visit): boolean {
    if (this.#job.combine) return this.#visitResolve(layer, y, x, visit);
    for (const deep of this.#windowsAt(2, z)) {
      for (const down of this.#windowsAt(1, y)) {
        for (const across of this.#windowsAt(0, x)) {
          this.tapCount = 0;
          for (const k of deep.indices)
            for (const j of down.indices) for (const i of across.indices) this.#fetch(0, layer, k, j, i);
          if (visit(this.#job.filter === 'NEAREST' ? this.#copy(this.taps[0]) : this.#filter(across, down, deep)))
            return true;
        }
      }
    }
    return false;
  }

  #windowsAt(at: number, texel: number): Window[] {
    const { axes, filter } = this.#job;
    this.#windows[at][texel - axes[at].start] ??= windowsAt(axes[at], texel, filter, this.#subTexelBits);
    return this.#windows[at][texel - axes[at].start];
  }

  #fetch(sample: number, layer: number, z: number, y: number, x: number): void {
    this.taps[this.tapCount] ??= { sample, x, y, z, values: new Float64Array(4), errors: new Float64Array(4) };
    const tap = this.taps[this.tapCount++];
    tap.sample = sample;
    tap.x = x;
    tap.y = y;
    tap.z = z;
    const source = this.#sources[sample];
    source.read(source.indexOf(this.#job.srcLayer + layer, z, y, x), 1, tap.values);
    for (let slot = 0; slot < 4; slot++) tap.errors[slot] = this.latitude.error(tap.values[slot], slot);
  }

  #takeOwn(slot: number, { values, errors }: Tap): void {
    const expectation = this.#expectation;
    expectation.include(slot, values[slot], errors[slot]);
    if (!Number.isFinite(values[slot])) expectation.doubtful |= 1 << slot;
    if (Math.abs(values[slot]) < this.latitude.smallestNormal[slot]) expectation.flushable |= 1 << slot;
  }

  #copy(tap: Tap): Expectation {
    this.#expectation.reset(true);
    for (let slot = 0; slot < 4; slot++) this.#takeOwn(slot, tap);
    return this.#expectation;
  }

  /** Starts an expectation that does arithmetic on all the taps. */
  #startArithmetic(): Expectation {
    const expectation = this.#expectation;
    expectation.reset(false);
    for (let at = 0; at < this.tapCount; at++) {
      const { values, errors } = this.taps[at];
      for (let slot = 0; slot < 4; slot++) {
        const size = Math.abs(values[slot]);
        if (!(size < Infinity)) expectation.unspecified |= 1 << slot;
        else if (size > FLOAT_RANGE) expectation.doubtful |= 1 << slot;
        // A flushed denormal is misread by all of its size.
        else if (size < this.latitude.smallestNormal[slot]) errors[slot] = size;
      }
    }
    return expectation;
  }

  /** Widens the expectation to one weighted sum of the taps. */
  #includeSum(across: readonly number[], down: readonly number[], deep: readonly number[], bulge: number): void {
    const sums = this.#sums;
    for (let at = 0; at < 8; at++) sums[at] = 0;
    let next = 0;
    for (let k = 0; k < deep.length; k++) {
      for (let j = 0; j < down.length; j++) {
        for (let i = 0; i < across.length; i++) {
          const { values, errors } = this.taps[next++];
          const weight = across[i] * down[j] * deep[k];
          for (let slot = 0; slot < 4; slot++) {
            sums[slot] += weight * values[slot];
            sums[slot + 4] += Math.abs(weight) * errors[slot];
          }
        }
      }
    }
    for (let slot = 0; slot < 4; slot++) {
      const spread = bulge > 0 ? bulge * this.#halfRange(slot) : 0;
      this.#expectation.include(slot, sums[slot] - spread, sums[slot + 4]);
      if (spread > 0) this.#expectation.include(slot, sums[slot] + spread, 0);
    }
  }

  #extremeTap(slot: number, sign: number): Tap {
    let best = this.taps[0];
    for (let at = 1; at < this.tapCount; at++)
      if (sign * this.taps[at].values[slot] > sign * best.values[slot]) best = this.taps[at];
    return best;
  }

  #halfRange(slot: number): number {
    return this.#extremeTap(slot, 1).values[slot] / 2 - this.#extremeTap(slot, -1).values[slot] / 2;
  }

  #filter(across: Window, down: Window, deep: Window): Expectation {
    const expectation = this.#startArithmetic();
    const bulge = across.bulge + down.bulge;
    for (const k of deep.weightings)
      for (const j of down.weightings) for (const i of across.weightings) this.#includeSum(i, j, k, bulge);
    return expectation;
  }

  #extreme(sign: number): Expectation {
    const expectation = this.#startArithmetic();
    expectation.isCopy = true;
    expectation.doubtful = 0;
    for (let slot = 0; slot < 4; slot++) this.#takeOwn(slot, this.#extremeTap(slot, sign));
    return expectation;
  }

  #average(): Expectation {
    const expectation = this.#startArithmetic();
    this.#includeSum(new Array<number>(this.tapCount).fill(1 / this.tapCount), [1], [1], 0);
    return expectation;
  }

  #undecodedAverage(): Expectation {
    const expectation = this.#average();
    const taps = this.taps.slice(0, this.tapCount);
    for (let slot = 0; slot < 3; slot++) {
      const mean = taps.reduce((sum, { values }) => sum + linearToSrgb(values[slot]), 0) / taps.length;
      expectation.low[slot] = expectation.high[slot] = srgbToLinear(mean);
      expectation.slack[slot] = 0;
    }
    return expectation;
  }

  /** Averaging in pairs at the format's own precision loses up to a code at each of the log2(samples) stages. */
  #roughen(expectation: Expectation): Expectation {
    const stages = Math.log2(this.tapCount);
    for (const { slot, scalar, numeric, bits } of this.#sources[0].codec.fields) {
      const { position, valueAt, lowestRung, highestRung } =
        scalar ?? (scalarOf(numeric, bits === 64 ? 32 : 10) as Scalar);
      const [least, most] = [-1, 1].map((sign) => this.#extremeTap(slot, sign).values[slot]);
      const size = Math.max(Math.abs(least), Math.abs(most));
      const rung = Math.min(Math.floor(position(size)), highestRung - 2);
      const loss = stages * (valueAt(rung + 1) - valueAt(Math.max(lowestRung, rung)));
      expectation.low[slot] = Math.max(least, expectation.low[slot] - loss);
      expectation.high[slot] = Math.min(most, expectation.high[slot] + loss);
    }
    return expectation;
  }

  #sampleRange(): Expectation {
    const expectation = this.#startArithmetic();
    for (let at = 0; at < this.tapCount; at++) for (let slot = 0; slot < 4; slot++) this.#takeOwn(slot, this.taps[at]);
    return expectation;
  }

  #visitResolve(layer: number, y: number, x: number, visit: Visit): boolean {
    const { combine, axes } = this.#job;
    const samples = combine === 'SAMPLE_ZERO' ? 1 : this.#scene.one.srcImage.samples;
    this.tapCount = 0;
    for (let sample = 0; sample < samples; sample++) {
      this.#fetch(sample, layer, 0, y - axes[1].start + axes[1].srcLow, x - axes[0].start + axes[0].srcLow);
    }
    if (combine === 'SAMPLE_ZERO' || combine === 'ANY_SAMPLE')
      return this.taps.slice(0, samples).some((tap) => visit(this.#copy(tap)));
    if (combine === 'MIN' || combine === 'MAX') return visit(this.#extreme(combine === 'MAX' ? 1 : -1));
    if (visit(this.#average())) return true;
    if (this.#mayIgnoreSrgb && visit(this.#undecodedAverage(), 'srgb-not-decoded')) return true;
    if (visit(combine === 'AVERAGE' ? this.#roughen(this.#average()) : this.#sampleRange(), 'not-average')) return true;
    return this.#mayIgnoreSrgb && visit(this.#roughen(this.#undecodedAverage()), 'srgb-not-decoded');
  }
}
