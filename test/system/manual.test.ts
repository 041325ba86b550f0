// The examples, and the code in the README and the docs, run as a user would run them.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import * as vkblit from '../../dist/index.js';
import { node, root, vkblit as runCli, useFolder } from '../support/processes.js';

const file = useFolder();
mkdirSync(file('node_modules'));
symlinkSync(root, file('node_modules/vkblit'));
symlinkSync(join(root, 'node_modules/sharp'), file('node_modules/sharp'));

const PAGES = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(root, page), 'utf8');
const blocksOf = (language) =>
  PAGES.flatMap((page) =>
    [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, code], at) => [
      `${page} ${at + 1}`,
      code,
    ]),
  );

async function outputOf(path) {
  const { status, stdout, stderr } = await node([path], { cwd: file() });
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
}

it.each([
  ['command-buffer', /00248[\s\S]*ms on [\s\S]*First texel: 1 0\.2 0 1/],
  ['judge', /gives 0 64 191 255\n.*: pass.*\n.*: fail/],
  ['resolve-and-scale', /^Driver: .*\nWrote out\/resolved\.png\nWrote out\/scaled\.png/],
])('examples/%s.mjs', async (name, output) => {
  expect(await outputOf(join(root, `examples/${name}.mjs`))).toMatch(output);
});

it('examples/emulator.mjs conforms', async () => {
  expect(await runCli(['conform', '--emulator', 'examples/emulator.mjs'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/\d{3} pass/),
  });
});

// A comment after `console.log(…);` is what that line prints.
it.each(blocksOf('js'))('the code of %s', async (_, code) => {
  const promised = [...code.matchAll(/console\.log\(.*\); +\/\/ (.*)/g)].map(([, line]) => `${line}\n`);
  expect(await outputOf(file('block.mjs', code))).toBe(promised.join(''));
});

it.each(blocksOf('jsonc'))('the case of %s', (_, text) => {
  expect(vkblit.judge(text, vkblit.reference(text)).status).toBe('pass');
});

it('the API page names every export', () => {
  expect(
    Object.keys(vkblit).filter((name) => !new RegExp(`\`(await )?${name}\\b`).test(textOf('docs/api.md'))),
  ).toEqual([]);
});

it.each(PAGES)('the links of %s lead somewhere', (page) => {
  const links = [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) => link);
  expect(links.filter((link) => !existsSync(join(root, dirname(page), link)))).toEqual([]);
});
