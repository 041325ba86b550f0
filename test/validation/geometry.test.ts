import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { validate } from '../../dist/index.js';
import { findOverlaps } from '../../dist/validation/overlap.js';
import { idealDevice } from '../../dist/vulkan/ideal-device.js';
import { blit, corners, image, numbersOf, RGBA, volume } from '../support/cases.js';

const check = (one) => validate(one, idealDevice());
const within = (filter, ...boxes) =>
  blit(image(RGBA, 32, 1), 'srcImage', {
    filter,
    regions: boxes.map(([from, to]) => ({ srcOffsets: corners(...from), dstOffsets: corners(...to) })),
  });

describe('overlap within one image', () => {
  it.each([
    ['side by side', 'NEAREST', [0, 4], [4, 12], false],
    ['mirrored source', 'NEAREST', [6, 0], [5, 9], true],
    ['mirrored destination', 'NEAREST', [0, 6], [9, 5], true],
    ['linear at 1:1, which weighs no neighbour', 'LINEAR', [0, 4], [4, 8], false],
    ['linear enlarging, which reaches a texel on', 'LINEAR', [0, 4], [4, 12], true],
    ['linear enlarging, to the left', 'LINEAR', [8, 12], [0, 8], true],
    ['linear enlarging, with a gap', 'LINEAR', [0, 4], [5, 13], false],
    ['linear halving, which stays inside', 'LINEAR', [0, 8], [8, 12], false],
    ['cubic enlarging, which reaches two on', 'CUBIC', [0, 4], [5, 13], true],
    ['cubic enlarging, with a gap of two', 'CUBIC', [0, 4], [6, 14], false],
    ['an empty source box, which still samples', 'NEAREST', [4, 4], [4, 8], true],
  ])('%s', (_, filter, from, to, overlaps) => {
    expect(numbersOf(check(within(filter, [from, to])))).toEqual(overlaps ? ['00217'] : []);
  });

  it("finds one region writing another's source, and names both", () => {
    const [violation, ...others] = check(
      within(
        'NEAREST',
        [
          [0, 4],
          [20, 24],
        ],
        [
          [8, 12],
          [3, 7],
        ],
      ),
    );
    expect(others).toEqual([]);
    expect(violation).toMatchObject({
      path: 'regions[1].dstOffsets',
      message: expect.stringContaining('(3, 0, 0) of level 0, layer 0, which regions[0]'),
    });
  });

  it('agrees with weighing every texel', () => {
    const span = fc.tuple(fc.nat(12), fc.nat(12)).filter(([a, b]) => a !== b);
    const property = fc.property(span, span, ([s0, s1], [d0, d1]) => {
      const read = new Set(Array.from({ length: Math.abs(s1 - s0) }, (_, at) => Math.min(s0, s1) + at));
      const written = Array.from({ length: Math.abs(d1 - d0) }, (_, at) => Math.min(d0, d1) + at);
      for (const texel of written) {
        const u = s0 + ((texel + 0.5 - d0) * (s1 - s0)) / (d1 - d0) - 0.5;
        read.add(Math.floor(u)).add(Math.ceil(u));
      }
      expect(
        check(
          within('LINEAR', [
            [s0, s1],
            [d0, d1],
          ]),
        ).length > 0,
      ).toBe(written.some((texel) => read.has(texel)));
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it('refuses a subresource that two regions give different layouts', () => {
    const level = (from, to) => ({
      srcSubresource: { mipLevel: from },
      dstSubresource: { mipLevel: to },
      dstOffsets: corners(1, 2),
      srcOffsets: corners(0, 1),
    });
    const layouts = { srcImageLayout: 'TRANSFER_SRC_OPTIMAL', dstImageLayout: 'TRANSFER_DST_OPTIMAL' };
    const chain = (...regions) =>
      numbersOf(check(blit(image(RGBA, 8, 8, { mipLevels: 3 }), 'srcImage', { ...layouts, regions })));
    expect(chain(level(0, 1), level(0, 2))).toEqual([]);
    expect(chain(level(0, 1), level(1, 2))).toEqual(['00226']);
  });
});

describe('the overlap search', () => {
  const box = fc.array(fc.tuple(fc.nat(5), fc.nat(3)), { minLength: 5, maxLength: 5 });
  const boxes = fc.array(box, { maxLength: 40 }).map((list) =>
    list.map((spans, index) => ({
      low: spans.map(([low]) => low),
      high: spans.map(([low, size]) => low + size + (low % 3 && 1)),
      index,
    })),
  );
  const meet = (a, b) => a.low.every((low, axis) => Math.max(low, b.low[axis]) < Math.min(a.high[axis], b.high[axis]));

  it('finds what comparing every pair finds', () => {
    const property = fc.property(boxes, boxes, (reads, writes) => {
      const pairs = findOverlaps(reads, writes);
      expect(pairs.map(([, write]) => write)).toEqual(
        writes.filter((write) => reads.some((read) => meet(read, write))),
      );
      expect(pairs.every(([read, write]) => meet(read, write))).toBe(true);
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });

  it.each([
    ['a chequerboard', (at) => [at % 128, at >> 7, 1, 1]],
    ['columns', (at) => [at, 0, 1, 10_000]],
    ['rows', (at) => [0, at, 10_000, 1]],
  ])('looks at few boxes for each of 10,000 in %s', (_, place) => {
    let looks = 0;
    const boxAt = (at) => {
      const [x, y, width, height] = place(at);
      const low = [0, 0, x, y, 0];
      return {
        index: at,
        high: [1, 1, x + width, y + height, 1],
        get low() {
          looks++;
          return low;
        },
      };
    };
    const [reads, writes] = [0, 1].map((odd) => Array.from({ length: 10_000 }, (_each, at) => boxAt(2 * at + odd)));
    expect(findOverlaps(reads, writes)).toEqual([]);
    // Comparing every pair would take 10,000 looks for each.
    expect(looks / 10_000).toBeLessThan(600);
  });
});

describe('reports', () => {
  it('give every violation, with the value, the bound and the retired id', () => {
    const regions = [{}, {}, { srcOffsets: corners(0, 9), dstOffsets: corners(0, 4, -1, 4) }];
    expect(check(blit(image(RGBA, 8, 8), image(RGBA, 4, 4), { regions }))).toMatchObject([
      {
        vuid: 'VUID-vkCmdBlitImage-srcOffset-00243',
        aliases: ['VUID-vkCmdBlitImage-pRegions-00215'],
        path: 'regions[2].srcOffsets[1].x',
        message: '9 lies outside 0 to 8, the width of level 0',
      },
      {
        vuid: 'VUID-vkCmdBlitImage-dstOffset-00249',
        aliases: ['VUID-vkCmdBlitImage-pRegions-00216'],
        path: 'regions[2].dstOffsets[0].y',
      },
    ]);
  });

  it('have no noise from a level that does not exist', () => {
    const regions = [{ srcSubresource: { mipLevel: 40 }, srcOffsets: corners(0, 8, 0, 8) }];
    expect(numbersOf(check(blit(image(RGBA, 8, 8), image(RGBA, 4, 4), { regions })))).toEqual(['01705']);
  });

  it("name the destination's layerCount for 01708, and add past 32 bits", () => {
    const regions = [
      { srcSubresource: { layerCount: 2 }, dstSubresource: { baseArrayLayer: 2 ** 32 - 1, layerCount: 2 } },
    ];
    const array = image(RGBA, 4, 4, { arrayLayers: 2 });
    expect(numbersOf(check(blit(array, array, { regions })))).toEqual(['01708']);
  });

  it('refuse several layers into several slices with maintenance8, by the text of 10208', () => {
    expect(numbersOf(check(blit(image(RGBA, 4, 4, { arrayLayers: 2 }), volume(RGBA, 4, 4, 2))))).toContain('10208');
  });
});
