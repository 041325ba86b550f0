import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export function fail(message) {
  console.error(`vkblit: ${message}`);
  process.exit(1);
}

export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (status !== 0) fail(`\`${[command, ...args].join(' ')}\` failed${error ? `: ${error.message}` : ''}`);
}

export function succeeds(command, args, options = {}) {
  return spawnSync(command, args, { cwd: root, stdio: ['pipe', 'ignore', 'ignore'], ...options }).status === 0;
}

/** Runs a package's command through Node, which needs no shell on any platform. */
export function runTool(name, command, args, options) {
  const manifest = createRequire(import.meta.url).resolve(`${name}/package.json`);
  const { bin } = JSON.parse(readFileSync(manifest, 'utf8'));
  run(process.execPath, [join(dirname(manifest), typeof bin === 'string' ? bin : bin[command]), ...args], options);
}
