import assert from 'node:assert/strict';
import { CommandBuffer, Device, Image, openDevice } from '../../../dist/index.js';
import { filled, isAll, keepBusy, onDevice, refuses, square } from '../props.mjs';

const underLayer = (scenario) => onDevice(scenario, { validationLayer: true });

function recordBlit(device, src, dst, level = 'PRIMARY') {
  const commands = device.createCommandBuffer({ level });
  commands.transition(src, 'TRANSFER_SRC_OPTIMAL');
  commands.transition(dst, 'TRANSFER_DST_OPTIMAL');
  commands.blitImage2({ srcImage: src, dstImage: dst });
  return commands;
}

export default {
  'destroy with work in flight, twice, and then use': underLayer(async (device) => {
    const { src, dst, result } = await keepBusy(device);
    for (const image of [src, dst, src, dst]) image.destroy();
    await refuses(() => src.write(filled(1024, 0)), 'DESTROYED');
    await refuses(() => dst.read(), 'DESTROYED');
    await refuses(() => device.generateMipmaps(dst), 'DESTROYED');
    await refuses(() => device.blit(src, dst), 'VALIDATION_FAILED');
    assert.ok(isAll(await result, 9));
  }),

  async 'close with work in flight, twice, and then use'(driver) {
    const device = await openDevice({ driver, validationLayer: true });
    const { src, dst, result } = await keepBusy(device);
    const commands = recordBlit(device, src, dst);
    const uses = [
      () => square(device, 1),
      () => device.createCommandBuffer(),
      () => dst.read(),
      () => device.blit(src, dst),
      () => device.resolve(src, dst),
      () => commands.barrier(),
      () => commands.end(),
      () => device.submit(commands),
      () => device.time(commands),
    ];
    const closing = [device.close(), device.close()];
    for (const use of uses) await refuses(use, 'DEVICE_CLOSED');
    await Promise.all(closing);
    for (const use of uses) await refuses(use, 'DEVICE_CLOSED');
    for (const each of [src, commands, device]) each[Symbol.dispose]();
    assert.ok(isAll(await result, 9));
    assert.deepEqual(device.layerMessages, []);
  },

  'an image destroyed between recording and submit': underLayer(async (device) => {
    for (const isEnded of [false, true]) {
      const [src, dst] = [square(device, 8), square(device, 8)];
      const [commands, secondary] = [recordBlit(device, src, dst), recordBlit(device, src, dst, 'SECONDARY')];
      const outer = device.createCommandBuffer();
      outer.executeCommands(secondary);
      if (isEnded) for (const each of [commands, outer]) each.end();
      src.destroy();
      for (const each of [commands, outer]) await refuses(() => device.submit(each), 'VALIDATION_FAILED');
    }
  }),

  'command buffers reset and destroyed while they run': underLayer(async (device) => {
    const { src, result } = await keepBusy(device);
    const dst = square(device, 8);
    const [primary, secondary] = [device.createCommandBuffer(), recordBlit(device, src, dst, 'SECONDARY')];
    primary.executeCommands(secondary);
    const work = [device.submit(primary), device.submit(primary), result];
    secondary.reset();
    await refuses(() => device.submit(primary), 'VALIDATION_FAILED');
    primary.destroy();
    primary.destroy();
    await refuses(() => device.submit(primary), 'DESTROYED');
    await Promise.all(work);
    assert.ok(isAll(await dst.read(), 9));
  }),

  'objects of two devices mixed': underLayer(async (device) => {
    const other = await openDevice({ driver: 'lavapipe' });
    const [ours, theirs] = [square(device, 8), square(other, 8, { mipLevels: 2 })];
    const commands = device.createCommandBuffer();
    await refuses(() => device.blit(ours, theirs), 'VALIDATION_FAILED');
    await refuses(() => device.resolve(square(other, 8, { samples: 4 }), ours), 'VALIDATION_FAILED');
    await refuses(() => device.generateMipmaps(theirs), 'VALIDATION_FAILED');
    await refuses(() => commands.blitImage2({ srcImage: theirs, dstImage: ours }), 'VALIDATION_FAILED');
    await refuses(
      () => commands.resolveAttachments({ srcImage: square(other, 8, { samples: 4 }), dstImage: ours }),
      'VALIDATION_FAILED',
    );
    await refuses(() => commands.transition(theirs, 'GENERAL'), 'INVALID_ARGUMENT');
    await refuses(() => commands.clearColorImage(theirs, 'GENERAL', [0, 0, 0, 0]), 'INVALID_ARGUMENT');
    await refuses(
      () => commands.executeCommands(other.createCommandBuffer({ level: 'SECONDARY' })),
      'INVALID_ARGUMENT',
    );
    await refuses(() => other.submit(commands), 'INVALID_ARGUMENT');
    await device.submit(commands);
  }),

  'forged and altered objects': underLayer(async (device) => {
    const image = square(device, 8);
    for (const Class of [Device, Image, CommandBuffer]) await refuses(() => new Class({}), 'INVALID_ARGUMENT');
    for (const fake of [{ ...image }, Object.create(image), new Proxy(image, {}), null])
      await refuses(() => device.blit(image, fake), 'INVALID_ARGUMENT');
    image.extent = { width: 4096, height: 4096, depth: 1 };
    await refuses(() => image.write(filled(4096, 0)), 'INVALID_ARGUMENT');
    assert.equal((await image.read()).length, 256);
  }),
};
