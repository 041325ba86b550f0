import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { onDevice, roundTrip } from '../props.mjs';

const start = (driver, task) =>
  new Worker(new URL('../worker.mjs', import.meta.url), { workerData: { driver, task }, execArgv: [] });

export default {
  'several at once, beside the main thread': onDevice(async (device, driver) => {
    const exits = [1, 2, 3, 4].map(() => once(start(driver, 'finish'), 'exit'));
    for (let value = 0; value < 200; value++) await roundTrip(device, value);
    assert.deepEqual((await Promise.all(exits)).flat(), [0, 0, 0, 0]);
  }),

  async 'one after another, with the addon loaded nowhere else'(driver) {
    for (const task of ['finish', 'leave', 'finish']) assert.deepEqual(await once(start(driver, task), 'exit'), [0]);
  },

  async 'terminated at any moment'(driver) {
    async function terminate(delay) {
      const worker = start(driver, 'never finish');
      await once(worker, 'message');
      await setTimeout(delay);
      assert.equal(await worker.terminate(), 1);
    }
    for (const delay of [0, 3, 10, 25, 60, 150, 400]) await Promise.all([terminate(delay), terminate(delay * 1.5)]);
  },

  async 'process.exit while they work'(driver) {
    await Promise.all([1, 2].map(() => once(start(driver, 'never finish'), 'message')));
    await setTimeout(400);
    return () => process.exit();
  },
};
