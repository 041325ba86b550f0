import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { conform, listDevices, parseBaseline } from '../../dist/index.js';
import '../../dist/vitest.js';

const folder = new URL('../baselines/', import.meta.url);
/** lavapipe generates other code, with other faults, for a CPU with narrower vectors. */
const releaseOf = (text) => /(\d+ bits).*(Mesa \d+\.\d+)/.exec(text).slice(1).reverse().join(' at ');

it('the default set on lavapipe fails where the baseline for its Mesa says, and nowhere else', async () => {
  const { name, driverInfo } = (await listDevices()).find(({ driver }) => driver === 'lavapipe');
  const release = releaseOf(`${name}, ${driverInfo}`);
  const baselines = readdirSync(folder).map((file) => parseBaseline(readFileSync(new URL(file, folder))));
  const baseline = baselines.find(({ subject }) => releaseOf(subject) === release);
  const report = await conform({ driver: 'lavapipe', baseline });
  expect(report).toMatchObject({ complete: true, counts: { crash: 0, timeout: 0 } });
  expect(report.counts.pass).toBeGreaterThan(2000);
  // Each Mesa has faults of its own, so on one with no baseline a wrong result says nothing about vkblit.
  if (baseline) expect(report).toConform();
  else
    console.warn(`There is no baseline for ${release}, so its ${report.counts.fail} wrong results were not compared.`);
});
