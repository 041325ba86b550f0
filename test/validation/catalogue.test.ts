import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { explain, listRules } from '../../dist/index.js';
import { thrownBy } from '../support/cases.js';
import { node } from '../support/processes.js';

const OWN_PAGES =
  /^VUID-(vkCmd(Blit|Resolve)Image2?|Vk(Blit|Resolve)Image\w+|VkImage(Blit|Resolve)2?|VkImageSubresourceLayers)-/;
/** A layer of 2023 still reports these two, though no page that we implement has them. */
const isExtra = ({ vuid, status }) => status === 'alias' && vuid.includes('Info2');

it('accounts for the 300 ids of the commands, of which 220 are numbered', () => {
  const own = listRules().filter((rule) => OWN_PAGES.test(rule.vuid) && !isExtra(rule));
  const numbered = own.filter(({ vuid }) => /-\d{5}$/.test(vuid));
  expect([own.length, numbered.length]).toEqual([300, 220]);
  expect(numbered.filter(({ status }) => status === 'unreachable').map(({ summary }) => summary)).toEqual(
    Array(4).fill(expect.stringContaining('Qualcomm')),
  );
});

it('explains an id, in any case, and a number on all its pages', () => {
  expect(explain('vuid-vkcmdblitimage-srcoffset-00243')).toMatchObject([
    { vuid: 'VUID-vkCmdBlitImage-srcOffset-00243', status: 'checked' },
  ]);
  expect(explain(243).map(({ vuid }) => vuid)).toEqual([
    'VUID-vkCmdBlitImage-srcOffset-00243',
    'VUID-VkBlitImageInfo2-srcOffset-00243',
  ]);
  expect(explain('VUID-vkCmdBlitImage-pRegions-00215')[0].aliases).toHaveLength(3);
  for (const { vuid } of listRules()) expect(explain(vuid).map((rule) => rule.vuid)).toEqual([vuid]);
});

it('suggests the id that was meant', () => {
  expect(thrownBy(() => explain('VUID-vkCmdBlitImage-srcOfset-00243')).message).toContain(
    'Did you mean "VUID-vkCmdBlitImage-srcOffset-00243"',
  );
});

it('is what docs/rules.md says', async () => {
  const { stdout } = await node(['scripts/generate-rules.mjs', '--print']);
  expect(readFileSync('docs/rules.md', 'utf8')).toBe(stdout);
});
