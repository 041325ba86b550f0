import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const packageUrl = new URL('../../dist/index.js', import.meta.url).href;
export const cliPath = join(root, 'dist/cli/main.js');

/** Resolves when the program ends. One that hangs is killed, which shows as its signal. */
export function run(command, args, { env = {}, onOutput = (_text, _child) => {}, timeout = 170_000, ...options } = {}) {
  const preload = process.env.VKBLIT_TEST_PRELOAD && { LD_PRELOAD: process.env.VKBLIT_TEST_PRELOAD };
  const child = spawn(command, args, {
    cwd: root,
    timeout,
    killSignal: 'SIGKILL',
    env: { ...process.env, ...preload, ...env },
    ...options,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
      onOutput(output.stdout, child);
    });
  }
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, ...output }));
  });
}

export const node = (args, options = {}) => run(process.execPath, args, options);
export const vkblit = (args, options = {}) => node([cliPath, ...args], options);

/** Gives paths in a folder that goes when the file's tests end. With contents, it also writes the file. */
export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'vkblit-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = '', contents = undefined) => {
    const path = join(folder, name);
    const isRaw = typeof contents === 'string' || ArrayBuffer.isView(contents);
    if (contents !== undefined) writeFileSync(path, isRaw ? contents : JSON.stringify(contents));
    return path;
  };
}
