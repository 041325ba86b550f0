import { expect, it } from 'vitest';
import { parseProfile, validate } from '../../dist/index.js';
import { blit, image, numbersOf, RGBA, thrownBy } from '../support/cases.js';
import { capabilitiesOf, DRIVERS } from '../support/devices.js';
import { PHONE } from '../support/profile.js';

it('joins the blocks of a profile and of those it requires', () => {
  const { formats, features, limits } = parseProfile(PHONE, { name: 'NEW' });
  expect(formats[RGBA].optimalTilingFeatures.toSorted()).toEqual([
    'BLIT_DST',
    'BLIT_SRC',
    'TRANSFER_DST',
    'TRANSFER_SRC',
  ]);
  expect(features).toMatchObject({ maintenance5: true, copyCommands2: true, dynamicRendering: true });
  expect(limits).toMatchObject({
    maxImageDimension2D: 8192,
    maxImageDimension3D: 256,
    framebufferColorSampleCounts: [1, 4],
  });
});

it('relies on no optional block, and only on what alternatives share', () => {
  const { formats, features } = parseProfile(PHONE, { name: 'NEW' });
  expect(formats.R8_UNORM.optimalTilingFeatures).toEqual(['BLIT_SRC']);
  expect(features).toMatchObject({ maintenance8: false, filterCubic: false });
});

it('answers whether a blit works on a device that is not here', () => {
  const one = blit(image(RGBA, 5000), image(RGBA, 4));
  expect(numbersOf(validate(one, parseProfile(PHONE, { name: 'OLD' })))).toEqual(['02000', '02252']);
  expect(
    validate(one, parseProfile(Buffer.from(`\ufeff${JSON.stringify(PHONE)}`, 'utf16le'), { name: 'NEW' })),
  ).toEqual([]);
});

it('asks which profile is meant', () => {
  expect(thrownBy(() => parseProfile(PHONE)).message).toContain('OLD, NEW');
  expect(thrownBy(() => parseProfile(PHONE, { name: 'NWE' })).message).toContain('Did you mean "NEW"');
});

it('survives profiles that require one another', () => {
  const profiles = { A: { profiles: ['B'], capabilities: ['base'] }, B: { profiles: ['A'], capabilities: ['more'] } };
  expect(parseProfile({ ...PHONE, profiles }, { name: 'A' }).features.maintenance5).toBe(true);
});

it('refuses what is no profile, and a profile that was not parsed', () => {
  expect(thrownBy(() => parseProfile({ command: 'vkCmdBlitImage' })).message).toContain('vulkaninfo --json');
  expect(thrownBy(() => validate(blit(image(RGBA, 1), image(RGBA, 1)), PHONE)).message).toContain('parseProfile');
});

it.each(DRIVERS)('gives a profile with no formats only what %s, like every device, has', async (driver) => {
  const { formats } = await capabilitiesOf(driver);
  const required = Object.entries(parseProfile({ capabilities: { none: {} } }).formats);
  expect(required.length).toBeGreaterThan(40);
  for (const [format, { optimalTilingFeatures }] of required) {
    expect(formats[format].optimalTilingFeatures, format).toEqual(expect.arrayContaining(optimalTilingFeatures));
  }
});
