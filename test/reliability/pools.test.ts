import { expect, it } from 'vitest';
import { node } from '../support/processes.js';

it.each(['threads', 'forks'])("works in vitest's pool of %s", async (pool) => {
  const result = await node(
    ['node_modules/vitest/vitest.mjs', 'run', '--root', 'test/reliability/pools', '--pool', pool],
    { env: { NO_COLOR: '1' } },
  );
  expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining('2 passed'), stderr: '' });
});
