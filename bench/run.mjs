// npm run bench [-- DRIVER]. docs/performance.md has the method.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpus } from 'node:os';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { openDevice } from 'vkblit';
import * as work from './work.mjs';

const [LARGE, HALF, SMALL, TINY] = [
  [3840, 2160],
  [1920, 1080],
  [64, 64],
  [32, 32],
];
const WARM_UP = 3;
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

execFileSync('cmake', ['--build', here('../build'), '--target', 'plain'], { stdio: ['ignore', 'ignore', 'inherit'] });
const device = await openDevice({ driver: process.argv[2] ?? 'lavapipe' });
const child = spawn(here('../build/plain'), [device.info.name], { stdio: ['pipe', 'pipe', 'inherit'] });
const answers = createInterface({ input: child.stdout });
child.on('exit', (status) => status && process.exit(status));

const plain =
  (name, from, to, repeats = 1) =>
  async () => {
    child.stdin.write(`${[name, ...from, ...to, repeats].join(' ')}\n`);
    return Number(await once(answers, 'line'));
  };

const timed =
  (run, repeats = 1) =>
  async () => {
    const start = performance.now();
    for (let index = 0; index < repeats; index++) await run();
    return (performance.now() - start) / repeats;
  };

/** The two take turns, so that a slow moment of the machine falls on both. */
async function compare(label, ours, yardstick, target, rounds = 41) {
  const samples = [[], []];
  for (let round = -WARM_UP; round < rounds; round++) {
    for (const [side, measure] of [ours, yardstick].entries()) {
      const time = await measure();
      if (round >= 0) samples[side].push(time);
    }
  }
  const [a, b] = samples.map((times) => times.sort((x, y) => x - y)[rounds >> 1]);
  console.log(
    `| ${label} | ${Number(a.toPrecision(3))} ms | ${Number(b.toPrecision(3))} ms | ${(a / b).toFixed(2)}× | ${target} |`,
  );
}

console.log(
  `${device.info.name}, ${device.info.driverInfo}; ${cpus().length} × ${cpus()[0].model}; Node ${process.version}\n`,
);
console.log('| Work (RGBA8) | vkblit | Yardstick | Ratio | Target |\n| --- | --- | --- | --- | --- |');
const large = timed(work.roundTrip(device, LARGE, HALF));
await compare('Round trip, 3840×2160 to 1920×1080, beside C++', large, plain('round-trip', LARGE, HALF), '0.9×');
await compare(
  'The same, with arrays on a `SharedArrayBuffer`',
  timed(work.roundTrip(device, LARGE, HALF, SharedArrayBuffer)),
  plain('round-trip', LARGE, HALF),
  '0.9×',
);
await compare(
  'Resolve 1920×1080 and read, beside C++',
  timed(await work.resolve(device, HALF)),
  plain('resolve', HALF, HALF),
  '1.05×',
);
await compare(
  'Round trip, 64×64 to 32×32, beside C++',
  timed(work.roundTrip(device, SMALL, TINY), 300),
  plain('round-trip', SMALL, TINY, 300),
  '2×',
);
const recording = (count, layers) => timed(work.record(device, SMALL, TINY, count, layers), 3);
await compare('Record 10,000 validated blits, beside C++', recording(10_000), plain('record', SMALL, TINY, 3), '4×');
await compare(
  'The same, each in another layer than the last',
  recording(10_000, 2),
  plain('record', SMALL, TINY, 3),
  'None',
);

const [pixels, raw] = [work.pixelsOf(LARGE), { width: LARGE[0], height: LARGE[1], channels: 4 }];
await compare(
  'The large round trip, beside `sharp`',
  large,
  timed(() =>
    sharp(pixels, { raw })
      .resize(...HALF, { kernel: 'linear' })
      .raw()
      .toBuffer(),
  ),
  '0.5×',
  15,
);
const software = await work.software(device, LARGE, HALF);
await compare('`reference` on the large blit, beside our round trip', timed(software.reference), large, '5×', 15);
await compare('`judge` on the large blit, beside our round trip', timed(software.judge), large, '15×', 15);

console.log('\n| Ten times the size | Large | Small | Ratio | In step |\n| --- | --- | --- | --- | --- |');
const [tenthLarge, tenthHalf] = [LARGE, HALF].map(([width, height]) => [width, height / 10]);
const tenth = await work.software(device, tenthLarge, tenthHalf);
await compare('Texels of a round trip', large, timed(work.roundTrip(device, tenthLarge, tenthHalf)), '10×', 15);
await compare('Texels of `reference`', timed(software.reference), timed(tenth.reference), '10×', 9);
await compare('Texels of `judge`', timed(software.judge), timed(tenth.judge), '10×', 9);
await compare(
  'Regions in one image, 100,000 and 10,000',
  timed(work.recordRegions(device, 100_000)),
  timed(work.recordRegions(device, 10_000)),
  '10×',
  5,
);
await compare('Commands, 100,000 and 10,000', recording(100_000), recording(10_000), '10×', 9);
child.stdin.end();
await device.close();

console.log('\n| Growth of peak memory | Large | Small | Ratio |\n| --- | --- | --- | --- |');
for (const kind of process.platform === 'linux' ? ['texels', 'regions', 'commands'] : []) {
  const [a, b] = [10, 1].map((scale) =>
    Number(execFileSync(process.execPath, [here('memory.mjs'), String(device.info.index), kind, String(scale)])),
  );
  console.log(`| Ten times the ${kind} | ${a.toFixed(0)} MiB | ${b.toFixed(0)} MiB | ${(a / b).toFixed(1)}× |`);
}
