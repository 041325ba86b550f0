import type { Field } from '../texels/codec.js';
import { Candidates, type Visit } from './candidates.js';
import type { Expectation } from './expectation.js';
import type { Job } from './jobs.js';
import type { Scene, Surface } from './scene.js';
import {
  GRADES,
  type Mismatch,
  REASONS,
  type Reason,
  type SourceTexel,
  type TexelPlace,
  type Value,
} from './verdict.js';

/** A miss of up to this many codes of the coarser format is called imprecise. It fails all the same. */
const NEAR_CODES = 3;
const NEAR_SHARE = 0.002;

const bitCount = (mask: number): number => (mask & 1) + ((mask >> 1) & 1) + ((mask >> 2) & 1) + (mask >> 3);

/** Judges single texels of one job. All of a texel's components must fit one candidate. */
export class TexelJudge {
  readonly job: Job;
  readonly #scene: Scene;
  readonly #result: Surface;
  readonly #candidates: Candidates;
  readonly #actual = new Float64Array(4);
  #reason: Reason | undefined;
  #wrongSlots = 0;
  #nearest = 0;

  constructor(scene: Scene, job: Job, result: Surface, subTexelBits: number) {
    this.job = job;
    this.#scene = scene;
    this.#result = result;
    this.#candidates = new Candidates(scene, job, subTexelBits);
  }

  /** Nothing, for a texel that passes. `layer` counts from the job's first. */
  grade(layer: number, z: number, y: number, x: number): Reason | undefined {
    this.#result.read(this.#result.indexOf(this.job.dstLayer + layer, z, y, x), 1, this.#actual);
    this.#nearest = Infinity;
    this.#candidates.visit(layer, z, y, x, this.#tryCandidate);
    return this.#reason;
  }

  readonly #tryCandidate: Visit = (expectation, warning) => {
    const wrong = expectation.compare(this.#result.codec, this.#actual);
    if (wrong === 0) {
      this.#reason = warning;
      return true;
    }
    const firm = wrong & ~expectation.doubtful;
    const reason = firm === 0 ? 'unspecified-input' : this.#classify(expectation, firm);
    // The nearest candidate says what went wrong. At a draw that is the later one, which is the wider.
    const distance = GRADES.indexOf(reason) * 8 + bitCount(firm);
    if (distance <= this.#nearest) {
      this.#nearest = distance;
      this.#wrongSlots = firm || wrong;
      this.#reason = reason;
    }
    return false;
  };

  #classify({ lowest, highest }: Expectation, wrong: number): Reason {
    for (const { slot, scalar, numeric } of this.#result.codec.fields) {
      if ((wrong & (1 << slot)) === 0) continue;
      if (numeric.endsWith('INT')) return 'wrong-integer';
      const value = this.#actual[slot];
      const bound = value < lowest[slot] ? lowest[slot] : highest[slot];
      const near = Math.max(NEAR_CODES * this.#candidates.latitude.step[slot], NEAR_SHARE * Math.abs(bound));
      const rungs = scalar ? Math.abs(scalar.position(value) - scalar.position(bound)) : Infinity;
      if (!Number.isFinite(value - bound) || (Math.abs(value - bound) > near && rungs > NEAR_CODES + 0.5))
        return 'wrong-value';
    }
    return 'imprecise';
  }

  covers({ layer, x, y, z }: TexelPlace): boolean {
    const { axes, dstLayer, layerCount } = this.job;
    const isInside = [x, y, z].every((at, axis) => at >= axes[axis].start && at < axes[axis].start + axes[axis].count);
    return isInside && layer >= dstLayer && layer < dstLayer + layerCount;
  }

  /** The details of a texel that does not pass. */
  explain(texel: TexelPlace): Mismatch {
    const { job } = this;
    const { codec } = this.#result;
    const layer = texel.layer - job.dstLayer;
    const reason = this.grade(layer, texel.z, texel.y, texel.x) as Reason;
    const { slot, channel } = codec.fields.find((field) => this.#wrongSlots & (1 << field.slot)) as Field;
    const show = (value: number): Value => this.#scene.show(value);
    const permitted = new Map<string, [Value, Value]>();
    const sources = new Map<string, SourceTexel>();
    const permit = (low: Value, high: Value): unknown => permitted.set(`${low} ${high}`, [low, high]);
    this.#candidates.visit(layer, texel.z, texel.y, texel.x, (expectation, warning) => {
      if (warning && REASONS[reason].status === 'warn') return true;
      expectation.compare(codec, this.#actual);
      const [low, high] = [expectation.lowest[slot], expectation.highest[slot]];
      permit(show(low), show(high));
      if (expectation.flushable & (1 << slot) && (low > 0 || high < 0)) permit(0, 0);
      for (const { sample, x, y, z, values } of this.#candidates.taps.slice(0, this.#candidates.tapCount)) {
        const place = { mipLevel: job.srcLevel, layer: job.srcLayer + layer, x, y, z, sample };
        sources.set(`${sample} ${x} ${y} ${z}`, { ...place, value: show(values[slot]) });
      }
      return false;
    });
    return {
      reason,
      aspect: job.dstAspect,
      texel,
      component: channel,
      value: show(this.#actual[slot]),
      permitted: [...permitted.values()],
      region: job.region,
      sources: [...sources.values()],
    };
  }
}
