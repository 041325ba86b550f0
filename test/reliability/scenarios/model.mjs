// Random call sequences, never awaited, against the reference as a model. VKBLIT_MODEL_RUNS makes a longer run.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { reference } from '../../../dist/index.js';
import { Random } from '../../../dist/support/random.js';
import { onDevice } from '../props.mjs';

const RUNS = Number(process.env.VKBLIT_MODEL_RUNS ?? 150);
const SHAPES = [
  { arrayLayers: 2, mipLevels: 2 },
  { mipLevels: 3 },
  {},
  { samples: 4 },
  { samples: 4, arrayLayers: 2 },
].map((shape) => ({
  format: 'R8G8B8A8_UINT',
  extent: { width: 8, height: 8 },
  arrayLayers: 1,
  mipLevels: 1,
  samples: 1,
  ...shape,
}));

const mostlyBelow = (limit) =>
  fc.oneof({ weight: 7, arbitrary: fc.constant(0) }, { weight: 3, arbitrary: fc.nat(limit) });
const end = fc.record({
  slot: fc.nat(SHAPES.length - 1),
  mipLevel: mostlyBelow(2),
  layer: mostlyBelow(2),
  x: mostlyBelow(5),
  y: mostlyBelow(5),
});
const call = fc.record({
  kind: fc.constantFrom(
    'write',
    'read',
    'read',
    'blit',
    'blit',
    'resolve',
    'record',
    'record',
    'submit',
    'submit',
    'clear',
    'replace',
    'destroy',
    'wait',
  ),
  from: end,
  to: end,
  size: fc.constantFrom(1, 2, 3),
  scale: fc.constantFrom(1, 2),
  mirrors: fc.boolean(),
  seed: fc.nat(255),
});

const layersOf = ({ mipLevel, layer }) => ({ mipLevel, baseArrayLayer: layer, layerCount: 1 });
const square = ({ x, y }, size) => [
  { x, y, z: 0 },
  { x: x + size, y: y + size, z: 1 },
];

function blitRegions({ from, to, size, scale, mirrors }) {
  const [a, b] = square(to, size * scale);
  const dstOffsets = mirrors
    ? [
        { ...a, x: b.x },
        { ...b, x: a.x },
      ]
    : [a, b];
  return [{ srcSubresource: layersOf(from), dstSubresource: layersOf(to), srcOffsets: square(from, size), dstOffsets }];
}

/** A live image, and what it should hold. */
class Twin {
  constructor(device, slot, pending) {
    this.shape = SHAPES[slot];
    this.image = device.createImage(this.shape);
    const { mipLevels, arrayLayers, samples } = this.shape;
    this.contents = Array.from({ length: mipLevels * samples }, (_, at) => ({
      mipLevel: at % mipLevels,
      sample: at % samples,
      data: new Uint8Array((8 >> (at % mipLevels)) ** 2 * 4 * arrayLayers).map((_, byte) => byte * 7 + at * 31 + slot),
    }));
    pending.push(...this.contents.map(({ data, ...part }) => this.image.write(data, part)));
  }

  check() {
    return this.contents.map(({ data, mipLevel, sample }) => {
      const expected = data.slice();
      return this.image.read({ mipLevel, sample }).then((actual) => assert.deepEqual(actual, expected));
    });
  }
}

/** What the destination would hold, or nothing if the model refuses the call. */
function predict(command, src, dst, rest) {
  if (src.image.destroyed || dst.image.destroyed) return undefined;
  const [srcImage, dstImage] = [src, dst].map(({ shape, contents }) => ({ ...shape, contents }));
  try {
    return reference({ command, srcImage, dstImage: src === dst ? 'srcImage' : dstImage, ...rest });
  } catch (error) {
    if (error.code !== 'VALIDATION_FAILED') throw error;
  }
}

async function play(device, calls, tally) {
  const pending = [];
  const twins = SHAPES.map((_, slot) => new Twin(device, slot, pending));
  const recorded = [];
  function expectOutcome(promise, dst, contents) {
    tally[contents ? 'ran' : 'refused']++;
    if (contents) dst.contents = contents;
    pending.push(contents ? promise : assert.rejects(promise, { code: /^(VALIDATION_FAILED|DESTROYED)$/ }));
  }
  for (const each of calls) {
    const { kind, from, to, size, seed } = each;
    const [src, dst] = [twins[from.slot], twins[to.slot]];
    const regions = blitRegions(each);
    if (kind === 'blit')
      expectOutcome(
        device.blit(src.image, dst.image, { regions }),
        dst,
        predict('vkCmdBlitImage', src, dst, { regions }),
      );
    if (kind === 'resolve') {
      const [samples, mode] = [twins[3 + (seed & 1)], ['SAMPLE_ZERO', 'MIN', 'MAX'][seed % 3]];
      const boxes = [
        {
          srcSubresource: layersOf(from),
          dstSubresource: layersOf(to),
          srcOffset: square(from)[0],
          dstOffset: square(to)[0],
          extent: { width: size, height: size },
        },
      ];
      // Vulkan has no MIN or MAX of colour, so the model resolves samples that all hold that value.
      const pick = { SAMPLE_ZERO: (first) => first, MIN: Math.min, MAX: Math.max }[mode];
      const data = samples.contents[0].data.map((_, at) =>
        pick(...samples.contents.map((content) => content.data[at])),
      );
      const even = { ...samples, contents: samples.contents.map((content) => ({ ...content, data })) };
      expectOutcome(
        device.resolve(samples.image, dst.image, { regions: boxes, mode }),
        dst,
        predict('vkCmdResolveImage', even, dst, { regions: boxes }),
      );
    }
    if (kind === 'record' && predict('vkCmdBlitImage', src, dst, { regions })) {
      const commands = device.createCommandBuffer();
      for (const { image } of [src, dst]) commands.transition(image, 'GENERAL');
      commands.blitImage(src.image, 'GENERAL', dst.image, 'GENERAL', regions);
      recorded.push({ commands, src, dst, regions });
    }
    if (kind === 'submit' && recorded.length > 0) {
      const old = recorded[seed % recorded.length];
      expectOutcome(
        device.submit(old.commands),
        old.dst,
        predict('vkCmdBlitImage', old.src, old.dst, { regions: old.regions }),
      );
    }
    if (kind === 'replace') twins[to.slot] = new Twin(device, to.slot, pending);
    if (kind === 'replace' || (kind === 'destroy' && seed < 64)) dst.image.destroy();
    if (kind === 'wait') await Promise.all(pending);
    if (dst.image.destroyed) continue;
    if (kind === 'read') pending.push(...dst.check());
    if (kind === 'write') {
      const { data, mipLevel, sample } = dst.contents[seed % dst.contents.length];
      new Random(seed).fill(data);
      pending.push(dst.image.write(data, { mipLevel, sample }));
    }
    if (kind === 'clear') {
      const commands = device.createCommandBuffer();
      commands.transition(dst.image, 'GENERAL');
      commands.clearColorImage(dst.image, 'GENERAL', [seed, seed, seed, seed]);
      for (const { data } of dst.contents) data.fill(seed);
      pending.push(device.submit(commands));
      commands.destroy();
    }
  }
  await Promise.all([...pending, ...twins.flatMap((twin) => (twin.image.destroyed ? [] : twin.check()))]);
}

export default {
  'the device agrees with the reference': onDevice(
    async (device) => {
      const tally = { ran: 0, refused: 0 };
      const property = fc.asyncProperty(fc.array(call, { maxLength: 60, size: 'max' }), (calls) =>
        play(device, calls, tally),
      );
      await fc.assert(property, { seed: 7, numRuns: RUNS, unbiased: true });
      assert.ok(tally.ran > RUNS && tally.refused > RUNS, JSON.stringify(tally));
    },
    { validationLayer: true },
  ),
};
