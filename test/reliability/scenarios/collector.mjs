import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { openDevice } from '../../../dist/index.js';
import { collectUntil, filled, handlesOf, isAll, keepBusy, mebibytes, onDevice, roundTrip, square } from '../props.mjs';

export default {
  'dropped images and command buffers are freed': onDevice(async (device) => {
    await roundTrip(device, 1);
    const before = handlesOf(device);
    function makeAndDrop() {
      const commands = device.createCommandBuffer();
      commands.transition(square(device, 64), 'GENERAL');
      commands.end();
    }
    for (let count = 0; count < 100; count++) makeAndDrop();
    assert.ok(handlesOf(device) >= before + 200);
    await collectUntil(() => handlesOf(device) <= before);
  }),

  'the collector is told of their memory, and so runs unasked': onDevice(async (device) => {
    const bytes = filled(1024, 1);
    let most = 0;
    // 3 GiB and 1,536 handles in all, with next to nothing on the JavaScript heap.
    for (let count = 0; count < 768; count++) {
      await square(device, 1024).write(bytes);
      most = Math.max(most, handlesOf(device));
    }
    assert.ok(most < 384, `${most} handles at once`);
  }),

  async 'a dropped device finishes its work, and is then freed'(driver) {
    let freed = 0;
    const registry = new FinalizationRegistry(() => freed++);
    async function start() {
      const device = await openDevice({ driver });
      registry.register(device);
      return (await keepBusy(device)).result;
    }
    const results = Promise.all([start(), start(), start()]);
    await collectUntil(() => freed === 3);
    assert.ok((await results).every((bytes) => isAll(bytes, 9)));
  },

  async 'dropped devices give back their threads'(driver) {
    const threads = () => readdirSync('/proc/self/task').length;
    await (await openDevice({ driver })).close();
    const before = threads();
    await Promise.all([1, 2, 3].map(async (value) => roundTrip(await openDevice({ driver }), value)));
    assert.ok(threads() > before);
    await collectUntil(() => threads() <= before + 2);
  },

  'resident memory is flat over 100,000 operations': onDevice(async (device) => {
    async function residentAfter(trips) {
      for (let done = 0; done < trips; done += 20)
        await Promise.all(Array.from({ length: 20 }, () => roundTrip(device, done & 255)));
      await collectUntil(() => true);
      return mebibytes();
    }
    const warm = await residentAfter(10_000);
    // A round trip is a write, a blit and a read, on two new images.
    const growth = (await residentAfter(33_340)) - warm;
    assert.ok(growth < 12, `it grew by ${growth} MiB`);
  }),
};
