import assert from 'node:assert/strict';
import { openDevice } from '../../../dist/index.js';
import { detach, filled, isAll, keepBusy, onDevice, refuses, square } from '../props.mjs';

const SIZE = 1024;
const BYTES = SIZE * SIZE * 4;
const underLayer = (scenario) => onDevice(scenario, { validationLayer: true });
const resizable = (Kind = ArrayBuffer) => new Uint8Array(new Kind(BYTES, { maxByteLength: 2 * BYTES }));
const corner = (x) => ({ x, y: 8, z: 1 });

export default {
  'detached, shrunk or changed after a write': underLayer(async (device) => {
    const image = square(device, SIZE);
    for (const spoil of [detach, ({ buffer }) => buffer.resize(0), (bytes) => bytes.fill(0)]) {
      // Enough to run out of staging memory, so that some must wait for it.
      const work = Array.from({ length: 20 }, (_, value) => {
        const bytes = resizable().fill(value + 1);
        const writing = image.write(bytes);
        spoil(bytes);
        return writing;
      });
      globalThis.gc();
      await Promise.all(work);
      assert.ok(isAll(await image.read(), 20));
    }
  }),

  'detached or shrunk during a read': underLayer(async (device) => {
    for (const image of [square(device, SIZE), square(device, SIZE, { samples: 4 })]) {
      for (const spoil of [detach, ({ buffer }) => buffer.resize(BYTES - 1)]) {
        const into = resizable();
        const reading = image.read({ into });
        await Promise.resolve();
        spoil(into);
        globalThis.gc();
        await refuses(() => reading, 'INVALID_ARGUMENT');
      }
    }
  }),

  'detached beforehand, too short, too long or lying': underLayer(async (device) => {
    const image = square(device, 8);
    const gone = filled(8, 1);
    detach(gone);
    const liar = Object.defineProperties(new Uint8Array(4), { length: { value: 256 }, byteLength: { value: 256 } });
    for (const bytes of [gone, gone.buffer, new Uint8Array(255), liar, 'text', { length: 256 }]) {
      await refuses(() => image.write(bytes), 'INVALID_ARGUMENT');
      await refuses(() => image.read({ into: bytes }), 'INVALID_ARGUMENT');
    }
    await refuses(() => image.write(new Uint8Array(257)), 'INVALID_ARGUMENT');
  }),

  'unaligned, shared, and growing while shared': underLayer(async (device) => {
    const image = square(device, SIZE);
    for (const Kind of [ArrayBuffer, SharedArrayBuffer]) {
      for (const offset of [1, 4, 4096]) {
        await image.write(
          new DataView(new Uint8Array(new Kind(BYTES + offset)).fill(offset % 250, offset).buffer, offset),
        );
        const whole = new Uint8Array(new Kind(BYTES + 2 * offset)).fill(255);
        await image.read({ into: whole.subarray(offset) });
        assert.ok(isAll(whole.subarray(offset, -offset), offset % 250));
        assert.ok(isAll(whole.subarray(0, offset), 255) && isAll(whole.subarray(-offset), 255));
      }
    }
    const growing = resizable(SharedArrayBuffer).fill(5);
    const writing = image.write(growing);
    growing.buffer.grow(2 * BYTES);
    await writing;
    assert.ok(isAll(await image.read(), 5));
  }),

  'shared and dropped while the device uses them': underLayer(async (device) => {
    const { src, result } = await keepBusy(device);
    const work = Array.from({ length: 8 }, () => src.write(new Uint8Array(new SharedArrayBuffer(BYTES)).fill(3)));
    globalThis.gc();
    await Promise.all([result, ...work]);
    assert.ok(isAll(await src.read(), 3));
  }),

  'a readback belongs to V8, and can be transferred': onDevice(async (device) => {
    const bytes = await (await keepBusy(device)).result;
    assert.ok(isAll(new Uint8Array(detach(bytes)), 9));
    assert.equal(bytes.length, 0);
  }),

  'getters that change their answer are asked once': underLayer(async (device) => {
    const [src, dst] = [square(device, 8), square(device, 8)];
    // Every property gives its value the first time, and something ruinous after that.
    const fickle = (value) => {
      if (typeof value !== 'object' || value === src || value === dst) return value;
      const asked = new Set();
      const get = (target, key) =>
        typeof target[key] === 'number' && asked.size === asked.add(key).size ? 2 ** 30 : fickle(target[key]);
      return new Proxy(value, { get });
    };
    const layers = { mipLevel: 0, baseArrayLayer: 0, layerCount: 1 };
    const regions = [
      {
        srcSubresource: layers,
        dstSubresource: layers,
        srcOffsets: [{ x: 0 }, corner(8)],
        dstOffsets: [{ x: 0 }, corner(8)],
      },
    ];
    await src.write(
      filled(8, 4),
      fickle({ mipLevel: 0, layers: 0, region: { offset: { x: 0 }, extent: { width: 8, height: 8 } } }),
    );
    await device.blit(src, dst, fickle({ regions }));
    const commands = device.createCommandBuffer();
    commands.blitImage2(fickle({ srcImage: src, dstImage: dst, regions }));
    regions[0].dstOffsets[1].x = 2 ** 30;
    await device.submit(commands);
    assert.ok(isAll(await dst.read(), 4));
    assert.equal(
      device.createImage(fickle({ format: 'R8_UNORM', extent: { width: 3 }, mipLevels: 2 })).extent.width,
      3,
    );
  }),

  async 'getters that pull things away'(driver) {
    const doing = (action, key, value) =>
      Object.defineProperty({}, key, { enumerable: true, get: () => [action(), value][1] });
    const device = await openDevice({ driver });
    const [a, b, c] = [8, 8, 8].map((size) => square(device, size));
    const [bytes, commands] = [filled(8, 1), device.createCommandBuffer()];
    await refuses(
      () =>
        a.write(
          bytes,
          doing(() => detach(bytes), 'mipLevel', 0),
        ),
      'INVALID_ARGUMENT',
    );
    await refuses(() => a.read(doing(() => a.destroy(), 'mipLevel', 0)), 'DESTROYED');
    await refuses(
      () => commands.blitImage(b, 'GENERAL', c, 'GENERAL', [doing(() => commands.destroy(), 'srcSubresource', {})]),
      'VALIDATION_FAILED',
    );
    await refuses(
      () => device.blit(b, c, { regions: [doing(() => b.destroy(), 'srcSubresource', {})] }),
      'VALIDATION_FAILED',
    );
    await refuses(() => c.read(doing(() => device.close(), 'mipLevel', 0)), 'DEVICE_CLOSED');
  },
};
