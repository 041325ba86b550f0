// A double cannot hold a 64-bit integer. But integers are only ever picked and compared, never added, so each one can
// stand for its rank among all those in the case, and the rest of the reference needs no second kind of number.
import { type Codec, readWideInteger, writeWideInteger } from '../texels/codec.js';
import { scalarOf } from '../texels/scalars.js';
import type { Component } from '../vulkan/formats.js';

export class Ranks {
  readonly integers: readonly bigint[];
  readonly #ranks: Map<bigint, number>;

  /** @param sample Any component of the format, for its signedness. */
  constructor(buffers: readonly Uint8Array[], sample: Component) {
    const found = new Set([0n, 1n]);
    const first = { ...sample, offset: 0 };
    for (const bytes of buffers)
      for (let at = 0; at < bytes.length; at += 8) found.add(readWideInteger(bytes, at, first));
    this.integers = [...found].sort((a, b) => (a < b ? -1 : 1));
    this.#ranks = new Map(this.integers.map((integer, rank) => [integer, rank]));
  }

  codecFor({ texelBytes, fields }: Codec): Codec {
    const rankOf = (integer: bigint): number => this.#ranks.get(integer) as number;
    return {
      texelBytes,
      fields: fields.map((field) => ({ ...field, scalar: scalarOf('UINT', 32) })),
      hasSharedExponent: false,
      decode: (bytes, start, count, values) => {
        for (let at = 0; at < count * 4; at++) {
          const field = fields[at % 4];
          const missing = at % 4 === 3 ? 1n : 0n;
          values[at] = rankOf(field ? readWideInteger(bytes, start + (at >> 2) * texelBytes, field) : missing);
        }
      },
      encode: (values, count, bytes, start) => {
        for (let texel = 0; texel < count; texel++) {
          for (const field of fields) {
            writeWideInteger(bytes, start + texel * texelBytes, field, this.integers[values[texel * 4 + field.slot]]);
          }
        }
      },
    };
  }
}
