// The freedom that Vulkan leaves in conversion: from a range of real values to the codes that may be stored.
import type { Codec, Field } from '../texels/codec.js';
import { clamp } from '../texels/scalars.js';
import { SHARED_EXPONENT_MAX, sharedStep } from '../texels/shared-exponent.js';

/** In rungs. Our own arithmetic can miss a rung by this much. */
const NOISE = 1e-6;

/** What one lawful way of computing a texel gives, by slot. One object is filled again and again. */
export class Expectation {
  /** The values that exact arithmetic can give. */
  readonly low = new Float64Array(4);
  readonly high = new Float64Array(4);
  /** How far inexact arithmetic can stray beyond them. */
  readonly slack = new Float64Array(4);
  /** Whether the value is a texel's own, untouched by arithmetic. */
  isCopy = false;
  /** Whether `slack` is a decoder's error in reading the source, and whether that decoder is exact on exact values. */
  misread: 'never' | 'between-codes' | 'always' = 'never';
  /** Bit sets of slots: where zero is also lawful, where anything is, and where anything is though it deserves a word. */
  flushable = 0;
  unspecified = 0;
  doubtful = 0;

  /** What `convert` makes of the above. */
  readonly lowest = new Float64Array(4);
  readonly highest = new Float64Array(4);
  #lowRung = 0;
  #highRung = 0;

  reset(isCopy: boolean): void {
    this.isCopy = isCopy;
    this.flushable = this.unspecified = this.doubtful = 0;
    for (let slot = 0; slot < 4; slot++) {
      this.low[slot] = Infinity;
      this.high[slot] = -Infinity;
      this.slack[slot] = 0;
    }
  }

  include(slot: number, value: number, slack: number): void {
    this.low[slot] = Math.min(this.low[slot], value);
    this.high[slot] = Math.max(this.high[slot], value);
    if (slack > this.slack[slot] && slack < Infinity) this.slack[slot] = slack;
  }

  /** Returns the bit set of slots in which `actual` is not permitted. */
  compare(codec: Codec, actual: Float64Array): number {
    let wrong = 0;
    for (const field of codec.fields) {
      const { slot, scalar } = field;
      const bit = 1 << slot;
      if (codec.hasSharedExponent) this.#convertShared(slot);
      else this.#convert(field);
      const value = actual[slot];
      if (Number.isNaN(this.low[slot])) {
        const holdsNaN = field.numeric.endsWith('FLOAT') && !codec.hasSharedExponent;
        this.lowest[slot] = this.highest[slot] = Number.NaN;
        if (holdsNaN && !Number.isNaN(value)) wrong |= bit;
        continue;
      }
      const tiny = scalar?.smallestNormal ?? (codec.hasSharedExponent ? 0 : 2 ** -1022);
      if (this.lowest[slot] < tiny && this.highest[slot] > -tiny) this.flushable |= bit;
      const isPermitted =
        (value >= this.lowest[slot] && value <= this.highest[slot]) || (value === 0 && this.flushable & bit);
      if (!isPermitted) wrong |= bit;
    }
    // One unspecified component can spoil the exponent of all three.
    if (codec.hasSharedExponent && (this.unspecified & 7) !== 0) return 0;
    return wrong & ~this.unspecified;
  }

  /**
   * The outermost rungs for a range of positions. Inexact arithmetic and rounding to either neighbour are alternatives:
   * piled up, they would excuse a whole extra code. A decoder's error comes before the rounding, so those two do add.
   */
  #rungs(below: number, above: number, slackBelow: number, slackAbove: number): void {
    const isOnRung = below === above;
    const piles = this.misread === 'always' || (this.misread === 'between-codes' && !isOnRung);
    if (this.isCopy && isOnRung && !piles) {
      this.#lowRung = this.#highRung = below;
      return;
    }
    this.#lowRung = Math.min(below, piles ? Math.floor(slackBelow + NOISE) : Math.round(slackBelow));
    this.#highRung = Math.max(above, piles ? Math.ceil(slackAbove - NOISE) : Math.round(slackAbove));
  }

  #convert({ slot, scalar }: Field): void {
    const [low, high] = [this.low[slot], this.high[slot]];
    const slack = this.slack[slot];
    if (!scalar) {
      // A device may carry a double in single precision.
      this.lowest[slot] = Math.min(low - slack, Math.fround(low));
      this.highest[slot] = Math.max(high + slack, Math.fround(high));
      return;
    }
    const noise = scalar.smallestNormal > 0 ? 0 : NOISE;
    const below = Math.floor(scalar.position(low) + noise);
    const above = Math.ceil(scalar.position(high) - noise);
    this.#rungs(below, above, scalar.position(low - slack), scalar.position(high + slack));
    this.lowest[slot] = scalar.valueAt(this.#lowRung);
    this.highest[slot] = scalar.valueAt(this.#highRung);
  }

  #convertShared(slot: number): void {
    const bounded = (value: number): number => clamp(value, 0, SHARED_EXPONENT_MAX);
    const reach = (at: number): number => bounded(this.high[at] + this.slack[at]);
    const step = sharedStep(Math.max(reach(0), reach(1), reach(2)));
    const below = Math.floor(bounded(this.low[slot]) / step);
    const above = Math.ceil(bounded(this.high[slot]) / step);
    this.#rungs(below, above, bounded(this.low[slot] - this.slack[slot]) / step, reach(slot) / step);
    this.lowest[slot] = step * this.#lowRung;
    this.highest[slot] = step * this.#highRung;
  }
}
