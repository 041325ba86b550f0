// Each scenario runs in a process of its own, which must end by itself, cleanly, and with nothing to say.
import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { DRIVERS } from '../support/devices.js';
import { node } from '../support/processes.js';

for (const file of readdirSync(new URL('scenarios', import.meta.url))) {
  const scenarios = (await import(new URL(`scenarios/${file}`, import.meta.url).href)).default;
  describe.each(DRIVERS)(`${file.replace('.mjs', '')} on %s`, (driver) => {
    it.concurrent.each(Object.keys(scenarios))('%s', async (name) => {
      const result = await node(['--expose-gc', 'test/reliability/play.mjs', file, name, driver]);
      expect(result).toEqual({ status: 0, signal: null, stdout: 'played\n', stderr: '' });
    });
  });
}
