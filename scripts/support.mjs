import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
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

/** On Windows npm is a batch file, which only a shell runs. */
export const runNpm = (args, options) => run('npm', args, { shell: process.platform === 'win32', ...options });

export function compileTypeScript() {
  runTool('typescript', 'tsc', []);
  chmodSync(join(root, 'dist/cli/main.js'), 0o755);
}

export function buildAddon(folder = 'build', flags = [], options = {}) {
  const isConfigured = existsSync(join(root, folder, 'CMakeCache.txt'));
  const args = [
    isConfigured ? 'build' : 'rebuild',
    '--out',
    folder,
    '--log-level',
    'warn',
    '--parallel',
    String(availableParallelism()),
  ];
  runTool('cmake-js', 'cmake-js', [...args, ...flags], options);
}
