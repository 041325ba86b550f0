import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readCaseFile, readImageFile, writeImageFile } from '../../dist/index.js';
import { blit, image, noise, RGBA } from '../support/cases.js';
import { packageUrl, run, useFolder } from '../support/processes.js';

const file = useFolder();
const picture = { format: RGBA, extent: { width: 2 }, levels: [noise(8)] };

it('leaves an existing file whole, and nothing else behind, when a write fails midway', async () => {
  const path = file('kept.ktx2', 'the old contents');
  const program = `import { writeImageFile } from '${packageUrl}';
    process.on('SIGXFSZ', () => {});
    const picture = { format: 'R8_UNORM', extent: { width: 99999 }, levels: [new Uint8Array(99999)] };
    await writeImageFile(process.argv[1], picture).catch((error) => console.log(error.code));`;
  const { stdout } = await run('sh', [
    '-c',
    'ulimit -f 8; exec "$@"',
    'sh',
    process.execPath,
    '--input-type=module',
    '-e',
    program,
    path,
  ]);
  expect([stdout, readFileSync(path, 'utf8')]).toEqual(['FILE_ERROR\n', 'the old contents']);
  expect(readdirSync(file()).filter((name) => name.includes('kept'))).toEqual(['kept.ktx2']);
});

it("keeps a file's permissions, and writes through a link", async () => {
  chmodSync(file('private.png', 'old'), 0o600);
  symlinkSync(file('private.png'), file('link.png'));
  await writeImageFile(file('link.png'), picture);
  expect([lstatSync(file('link.png')).isSymbolicLink(), statSync(file('private.png')).mode & 0o777]).toEqual([
    true,
    0o600,
  ]);
  expect([...(await readImageFile(file('private.png'))).levels[0]]).toEqual([...noise(8)]);
});

it('refuses a file past the limit, a missing one and a folder, by name', async () => {
  truncateSync(file('huge.png', ''), 2 ** 30 + 1);
  for (const read of [readImageFile, readCaseFile]) {
    for (const [path, code] of [
      [file('huge.png'), 'LIMIT_EXCEEDED'],
      [file('none'), 'FILE_ERROR'],
      [file(), 'FILE_ERROR'],
    ])
      await expect(read(path)).rejects.toMatchObject({ code, message: expect.stringContaining(path) });
  }
});

it('names cases after their file, and places a syntax error', async () => {
  const one = blit(image(RGBA, 1), image(RGBA, 1));
  const namesIn = async (...given) => (await readCaseFile(file(...given))).map(({ name }) => name);
  expect(await namesIn('single.json', one)).toEqual(['single']);
  expect(await namesIn('list.json', [one, { ...one, name: 'own' }])).toEqual(['list/0', 'own']);
  await expect(namesIn('broken.json', '{\r\n  "a": ?\r\n}')).rejects.toThrow(/broken\.json: line 2, column 8/);
});
