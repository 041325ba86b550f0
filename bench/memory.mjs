// Prints how many MiB one piece of work adds to the peak resident memory of a fresh process. Linux only.
import { readFileSync } from 'node:fs';
import { openDevice } from 'vkblit';
import * as work from './work.mjs';

const [driver, kind, scale] = process.argv.slice(2);
const device = await openDevice({ driver: Number(driver) });
await work.roundTrip(device, [64, 64], [32, 32])();
const before = process.memoryUsage.rss();
if (kind === 'texels') await work.roundTrip(device, [3840, 216 * scale], [1920, 108 * scale])();
if (kind === 'regions') work.recordRegions(device, 10_000 * scale)();
if (kind === 'commands') work.record(device, [64, 64], [32, 32], 100_000 * scale)();
// Not resourceUsage().maxRSS, which starts at the parent's.
const peak = Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]) * 1024;
console.log((peak - before) / 2 ** 20);
await device.close();
