import { parentPort, workerData } from 'node:worker_threads';
import { openDevice } from '../../dist/index.js';
import { keepBusy, roundTrip, square } from './props.mjs';

const { driver, task } = workerData;
parentPort.postMessage('opening');
const device = await openDevice({ driver });
for (let value = 0; value < 50; value++) await roundTrip(device, value);
while (task !== 'finish') {
  const { dst, result } = await keepBusy(device);
  const shared = square(device, 1024).read({ into: new Uint8Array(new SharedArrayBuffer(2 ** 22)) });
  if (task === 'leave') process.exit();
  await Promise.all([result, shared, dst.read()]);
}
