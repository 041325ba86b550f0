import { describe, expect, it } from 'vitest';
import { decodeTexels, ValidationError } from '../../dist/index.js';
import { corners, image, numbersOf, RGBA, thrownBy } from '../support/cases.js';
import { DRIVERS, onEachDriver, useDevice } from '../support/devices.js';

const [SRC, DST] = ['TRANSFER_SRC_OPTIMAL', 'TRANSFER_DST_OPTIMAL'];
const info = (srcImage, dstImage, regions) => ({
  srcImage,
  srcImageLayout: SRC,
  dstImage,
  dstImageLayout: DST,
  regions,
});

const COMMANDS = {
  blitImage: (commands, src, dst, regions) => commands.blitImage(src, SRC, dst, DST, regions, 'NEAREST'),
  blitImage2: (commands, ...rest) => commands.blitImage2({ ...info(...rest), filter: 'NEAREST' }),
  resolveImage: (commands, src, dst, regions) => commands.resolveImage(src, SRC, dst, DST, regions),
  resolveImage2: (commands, ...rest) => commands.resolveImage2(info(...rest)),
};

async function filled(device, bytes, rest) {
  const target = device.createImage(image('R8_UNORM', bytes.length, 1, rest));
  await target.write(Uint8Array.from(bytes));
  return target;
}

const read = async (target, options) => [...(await target.read(options))];

function ready(commands, src, dst) {
  commands.transition(src, SRC);
  commands.transition(dst, DST);
  return commands;
}

describe.each(DRIVERS.flatMap((driver) => ['1.1', '1.2', '1.3'].map((apiVersion) => [driver, apiVersion])))(
  'on %s as Vulkan %s',
  (driver, apiVersion) => {
    const device = useDevice(driver, { apiVersion });

    it.each(Object.keys(COMMANDS).flatMap((name) => ['PRIMARY', 'SECONDARY'].map((level) => [name, level])))(
      '%s in a %s command buffer',
      async (name, level) => {
        const isBlit = name.startsWith('blit');
        const src = await filled(device(), [40, 80], { samples: isBlit ? 1 : 4 });
        if (!isBlit) await src.write(Uint8Array.of(0, 240), { sample: 2 });
        const dst = await filled(device(), [1, 2, 3, 4, 5]);
        const inner = ready(device().createCommandBuffer({ level }), src, dst);
        COMMANDS[name](inner, src, dst, [isBlit ? { dstOffsets: corners(5, 1) } : { dstOffset: { x: 2 } }]);
        const outer = level === 'PRIMARY' ? inner : device().createCommandBuffer();
        if (outer !== inner) outer.executeCommands(inner);
        await device().submit(outer);
        expect(await read(dst)).toEqual(isBlit ? [1, 80, 80, 40, 40] : [1, 2, 30, 120, 5]);
      },
    );

    it('resolves attachments', async () => {
      const src = await filled(device(), [40, 80], { samples: 4 });
      await src.write(Uint8Array.of(0, 240), { sample: 1 });
      const dst = await filled(device(), [1, 2], { usage: ['TRANSFER_SRC', 'TRANSFER_DST', 'COLOR_ATTACHMENT'] });
      const commands = device().createCommandBuffer();
      for (const each of [src, dst]) commands.transition(each, 'COLOR_ATTACHMENT_OPTIMAL');
      commands.resolveAttachments({ srcImage: src, dstImage: dst });
      await device().submit(commands);
      expect(await read(dst)).toEqual([30, 120]);
    });
  },
);

onEachDriver((device) => {
  const pair = async () => [await filled(device(), [7, 9]), await filled(device(), [0, 0])];

  it('records nothing for a refused call, and stays usable', async () => {
    const [src, dst] = await pair();
    const commands = ready(device().createCommandBuffer(), src, dst);
    const error = thrownBy(() => COMMANDS.blitImage(commands, src, dst, [{}, { srcOffsets: corners(0, 3) }]));
    expect(error).toBeInstanceOf(ValidationError);
    expect(error).toMatchObject({ code: 'VALIDATION_FAILED', violations: [{ path: 'regions[1].srcOffsets[1].x' }] });
    COMMANDS.blitImage(commands, src, dst, [{ srcOffsets: corners(1, 2), dstOffsets: corners(0, 1) }]);
    await device().submit(commands);
    expect(await read(dst)).toEqual([9, 0]);
  });

  it('checks a run of like calls as fully as the first', async () => {
    const [src, dst] = await pair();
    const commands = ready(device().createCommandBuffer(), src, dst);
    const refusal = (regions) => numbersOf(thrownBy(() => COMMANDS.blitImage(commands, src, dst, regions)).violations);
    COMMANDS.blitImage(commands, src, dst);
    const changes = {
      arraylength: [],
      '00243': [{ srcOffsets: corners(0, 3) }],
      '01705': [{ srcSubresource: { mipLevel: 1 } }],
      '01708': [{ dstSubresource: { baseArrayLayer: 1 } }],
      '01700': [{ srcSubresource: { layerCount: 0 } }],
      '00242': [{ dstSubresource: { aspectMask: ['DEPTH'] } }],
    };
    for (const [number, regions] of Object.entries(changes)) {
      for (let count = 0; count < 3; count++) {
        commands.barrier();
        COMMANDS.blitImage(commands, src, dst);
      }
      for (let count = 0; count < 2; count++) expect(refusal(regions)).toContain(number);
    }
    const secondary = device().createCommandBuffer({ level: 'SECONDARY' });
    secondary.transition(dst, 'GENERAL');
    for (const leave of [() => commands.transition(dst, 'GENERAL'), () => commands.executeCommands(secondary)]) {
      leave();
      expect(refusal([{}])).toEqual(['00226']);
      commands.transition(dst, DST);
      COMMANDS.blitImage(commands, src, dst);
    }
    commands.end();
    expect(refusal([{}])).toEqual(['recording']);
  });

  it('gives each blit of a run its own regions, even one that a getter records', async () => {
    const [src, dst] = [await filled(device(), [1, 2, 3, 4, 5]), await filled(device(), [0, 0, 0, 0, 0])];
    const commands = ready(device().createCommandBuffer(), src, dst);
    function mirror(x, meanwhile = () => {}) {
      const region = {
        srcOffsets: corners(x, x + 1),
        get dstOffsets() {
          meanwhile();
          return corners(4 - x, 5 - x);
        },
      };
      commands.barrier();
      COMMANDS.blitImage(commands, src, dst, [region]);
      commands.barrier();
    }
    for (const x of [0, 1, 2]) mirror(x);
    mirror(3, () => mirror(4));
    await device().submit(commands);
    expect(await read(dst)).toEqual([5, 4, 3, 2, 1]);
  });

  it('checks layouts as they are when the commands run', async () => {
    const [src, dst] = await pair();
    const [first, second] = [ready(device().createCommandBuffer(), src, dst), device().createCommandBuffer()];
    COMMANDS.blitImage2(second, src, dst);
    await expect(device().submit(second)).rejects.toMatchObject({
      violations: [{ vuid: 'VUID-VkBlitImageInfo2-srcImageLayout-00221', path: 'srcImageLayout' }],
    });
    await Promise.all([device().submit(first), device().submit(second)]);
    expect(await read(dst)).toEqual([7, 9]);
    await expect(device().submit(second)).rejects.toMatchObject({
      violations: [{ vuid: 'VUID-VkBlitImageInfo2-dstImageLayout-00226' }],
    });
  });

  it("carries a secondary command buffer's assumptions to the submit", async () => {
    const [src, dst] = await pair();
    const [inner, trusting, wrong] = ['SECONDARY', 'PRIMARY', 'PRIMARY'].map((level) =>
      device().createCommandBuffer({ level }),
    );
    COMMANDS.blitImage(inner, src, dst);
    trusting.executeCommands(inner);
    await expect(device().submit(trusting)).rejects.toMatchObject({
      violations: [{ vuid: 'VUID-vkCmdBlitImage-srcImageLayout-00221' }],
    });
    wrong.transition(src, 'GENERAL');
    expect(numbersOf(thrownBy(() => wrong.executeCommands(inner)).violations)).toEqual(['00221']);
  });

  it('submits one command buffer many times, from whatever layout', async () => {
    const [src, dst] = await pair();
    const commands = ready(device().createCommandBuffer(), src, dst);
    COMMANDS.blitImage(commands, src, dst);
    const results = [1, 2, 3].map((value) =>
      Promise.all([src.write(Uint8Array.of(value, 0)), device().submit(commands), read(dst)]),
    );
    expect((await Promise.all(results)).map(([, , [first]]) => first)).toEqual([1, 2, 3]);
  });

  it('tracks the layout of each subresource', async () => {
    const target = device().createImage(image(RGBA, 4, 4, { mipLevels: 2, arrayLayers: 2 }));
    const commands = device().createCommandBuffer();
    commands.transition(target, 'GENERAL', { baseMipLevel: 1 });
    commands.transition(target, SRC, { baseMipLevel: 1, baseArrayLayer: 1, oldLayout: 'GENERAL' });
    await device().submit(commands);
    expect(
      [
        [0, 1],
        [1, 0],
        [1, 1],
      ].map((place) => target.layoutOf(...place)),
    ).toEqual(['UNDEFINED', 'GENERAL', SRC]);
  });

  it.each([
    [RGBA, [1, 0.2, 0, 0.6]],
    ['R16G16B16A16_SINT', [-32768, 32767, 0, -1]],
    ['R32G32B32A32_UINT', [2 ** 32 - 1, 1, 2, 3]],
    ['R16G16B16A16_SFLOAT', [-2.5, 1000, 0, 1]],
  ])('clears %s', async (format, color) => {
    const target = device().createImage(image(format, 1, 1, { arrayLayers: 2 }));
    const commands = device().createCommandBuffer();
    commands.transition(target, DST);
    commands.clearColorImage(target, DST, [0, 0, 0, 0]);
    commands.barrier();
    commands.clearColorImage(target, DST, color, [{ baseArrayLayer: 1 }]);
    await device().submit(commands);
    expect([...decodeTexels(format, await target.read())]).toEqual([0, 0, 0, 0, ...color]);
  });

  it('clears depth and stencil, and refuses an integer that does not fit', async () => {
    const target = device().createImage(image('D32_SFLOAT_S8_UINT', 1));
    const commands = device().createCommandBuffer();
    commands.transition(target, DST);
    commands.clearDepthStencilImage(target, DST, { depth: 0.25, stencil: 9 });
    expect(thrownBy(() => commands.clearColorImage(device().createImage(image('R8_UINT', 1)), DST, [256])).path).toBe(
      'color[0]',
    );
    await device().submit(commands);
    expect([new Float32Array((await target.read()).buffer)[0], ...(await read(target, { aspect: 'STENCIL' }))]).toEqual(
      [0.25, 9],
    );
  });

  it('starts again after a reset, which spoils whatever executed it', async () => {
    const [src, dst] = await pair();
    const [inner, outer] = ['SECONDARY', 'PRIMARY'].map((level) => device().createCommandBuffer({ level }));
    outer.executeCommands(inner);
    inner.reset();
    await expect(device().submit(outer)).rejects.toMatchObject({
      violations: [{ vuid: 'VUID-vkQueueSubmit-pCommandBuffers-00070' }],
    });
    outer.reset();
    COMMANDS.blitImage(ready(inner, src, dst), src, dst);
    outer.executeCommands(inner);
    await device().submit(outer);
    expect(await read(dst)).toEqual([7, 9]);
  });

  it("gives the device's own time for commands, and runs them", async () => {
    const [src, dst] = await pair();
    const commands = ready(device().createCommandBuffer(), src, dst);
    COMMANDS.blitImage(commands, src, dst);
    const start = performance.now();
    const milliseconds = await device().time(commands);
    // Not a speed test: the device's interval lies within ours, so this checks the unit.
    expect(milliseconds).toBeGreaterThan(0);
    expect(milliseconds).toBeLessThan(performance.now() - start);
    expect(await read(dst)).toEqual([7, 9]);
  });
});
