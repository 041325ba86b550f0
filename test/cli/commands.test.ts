import { describe, expect, it } from 'vitest';
import { blit, corners, holding, image, numbersOf, RGBA } from '../support/cases.js';
import { useFolder, vkblit } from '../support/processes.js';
import { PHONE } from '../support/profile.js';

const file = useFolder();
const valid = file('valid.json', blit(image(RGBA, 1, 1, holding([1, 2, 3, 4])), image(RGBA, 2)));
const invalid = file(
  'invalid.json',
  blit(image(RGBA, 1), image(RGBA, 2), { regions: [{ srcOffsets: corners(0, 2) }] }),
);
const profile = ['--profile', file('phone.json', PHONE), '--profile-name', 'NEW'];
const says = (status, stream, pattern) => ({ status, [stream]: expect.stringMatching(pattern) });

describe.each([
  ['no loader', { VKBLIT_LOADER: file('none.so') }, /libvulkan1/],
  ['no addon', { VKBLIT_ADDON: file('none.node') }, /npm rebuild/],
])('with %s', (_, env, advice) => {
  it('every command has help with an example', async () => {
    for (const name of ['devices', 'blit', 'mipmap', 'resolve', 'validate', 'explain', 'run', 'conform', 'merge'])
      expect(await vkblit([name, '--help'], { env })).toMatchObject(says(0, 'stdout', `Examples?:\n  vkblit ${name} `));
  });

  it('validate works from a profile', async () => {
    expect(await vkblit(['validate', valid, ...profile], { env })).toMatchObject(says(0, 'stdout', /valid on/));
    expect(await vkblit(['validate', valid, invalid, ...profile], { env })).toMatchObject(
      says(1, 'stdout', /srcOffsets\[1\]\.x: .*\n.*-00243/),
    );
  });

  it('a command that needs a device says what to do', async () => {
    for (const args of [['devices'], ['run', valid], ['conform']])
      expect(await vkblit(args, { env })).toMatchObject(says(2, 'stderr', advice));
  });
});

it('devices lists both drivers', async () => {
  expect(await vkblit(['devices'])).toMatchObject(says(0, 'stdout', /llvmpipe/));
  expect(JSON.parse((await vkblit(['devices', '--json', '--driver', 'swiftshader'])).stdout)).toMatchObject([
    { name: expect.stringMatching(/SwiftShader/) },
  ]);
});

it('validate asks the device when there is no profile', async () => {
  const { status, stdout } = await vkblit(['validate', valid, invalid, '--driver', 'lavapipe', '--json']);
  expect([status, ...JSON.parse(stdout).results.map(({ violations }) => numbersOf(violations))]).toEqual([
    1,
    [],
    ['00243'],
  ]);
});

it('explain takes an id or its number', async () => {
  for (const id of ['00243', '243', 'VUID-vkCmdBlitImage-srcOffset-00243'])
    expect(await vkblit(['explain', id])).toMatchObject(says(0, 'stdout', /VUID-vkCmdBlitImage-srcOffset-00243/));
  expect(await vkblit(['explain', '99999'])).toMatchObject(says(2, 'stderr', /99999/));
});

it("run gives the driver's result and the verdict", async () => {
  const { status, stdout } = await vkblit(['run', valid, '--driver', 'lavapipe', '--json']);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    subject: expect.stringMatching(/llvmpipe/),
    results: [{ status: 'pass', contents: [{ data: '0102030401020304' }] }],
  });
  expect(await vkblit(['run', invalid])).toMatchObject(says(1, 'stdout', /00243/));
});

it.each([
  [[], /Usage/],
  [['blot'], /blit/],
  [['validate'], /missing required argument/],
  [
    ['validate', file('typo.json', { ...blit(image(RGBA, 1), image(RGBA, 1)), fitler: 'LINEAR' })],
    /typo\.json.*fitler.*filter/,
  ],
  [['validate', valid, '--profile', valid], /valid\.json/],
  [['conform', '--shard', '3/2'], /--shard/],
  [['conform', '--emulator', file('none.mjs')], /did not load/],
  [['conform', '--emulator', file('empty.mjs', '')], /default export/],
  [['conform', '--json', file('no/such/folder.json')], /cannot write/],
  [['conform', '--baseline', file('none.json')], /cannot read/],
  [['merge', valid], /valid\.json/],
])('%j cannot run, and says why without a stack', async (args, message) => {
  const result = await vkblit(args);
  expect(result).toMatchObject(says(2, 'stderr', message));
  expect(result.stderr).not.toMatch(/^\s+at /m);
});
