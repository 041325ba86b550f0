import assert from 'node:assert/strict';
import { listDevices, openDevice } from '../../../dist/index.js';
import { filled, isAll, keepBusy, roundTrip, square } from '../props.mjs';

const exit = () => process.exit();

export default {
  async 'an idle device with handles open does not keep Node alive'(driver) {
    const device = await openDevice({ driver, validationLayer: true });
    globalThis.kept = [device, square(device, 8), device.createCommandBuffer()];
    await roundTrip(device, 1);
  },

  async 'work that nobody awaits is finished first'(driver) {
    const { result } = await keepBusy(await openDevice({ driver }));
    process.exitCode = 1;
    result.then((bytes) => {
      process.exitCode = isAll(bytes, 9) ? 0 : 1;
    });
  },

  async 'process.exit with work in flight'(driver) {
    await keepBusy(await openDevice({ driver, validationLayer: true }));
    return exit;
  },

  async 'process.exit with shared memory in use'(driver) {
    const image = square(await openDevice({ driver }), 2048);
    image.read({ into: new Uint8Array(new SharedArrayBuffer(2 ** 24)) });
    await Promise.resolve();
    return exit;
  },

  async 'process.exit while devices are opening'(driver) {
    for (let count = 0; count < 4; count++) openDevice({ driver });
    listDevices();
    await new Promise((resolve) => setTimeout(resolve, 15));
    return exit;
  },

  async 'an uncaught error with work in flight'(driver) {
    await keepBusy(await openDevice({ driver }));
    process.on('uncaughtException', exit);
    return () => assert.fail();
  },

  async "use from the program's own exit hook"(driver) {
    const device = await openDevice({ driver, validationLayer: true });
    const image = square(device, 8);
    process.on('exit', () => {
      assert.throws(() => square(device, 8), { code: 'DEVICE_CLOSED' });
      image.write(filled(8, 1)).catch(() => {});
      image.destroy();
      device.close();
    });
    return exit;
  },
};
