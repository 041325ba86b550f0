import { expect, it } from 'vitest';
import { formatInfo, initialContents, judge, parseCase } from '../../dist/index.js';
import { image, numbersOf, RGBA, resolve, thrownBy, volume } from '../support/cases.js';
import { onEachDriver } from '../support/devices.js';

const MODES = ['SAMPLE_ZERO', 'AVERAGE', 'MIN', 'MAX'];

/** Runs `device.resolve` on seeded images, expects a lawful result, and returns the path. */
async function resolveAndJudge(device, srcImage, dstImage, options) {
  const modeInfo = { resolveMode: options.mode, stencilResolveMode: options.stencilMode };
  const one = parseCase({ command: 'vkCmdResolveImage2', srcImage, dstImage, regions: options.regions, modeInfo });
  const [src, dst] = [srcImage, dstImage].map((description) => device.createImage(description));
  for (const [target, described] of [
    [src, one.srcImage],
    [dst, one.dstImage],
  ]) {
    for (const { data, ...part } of initialContents(described)) await target.write(data, part);
  }
  const { path } = await device.resolve(src, dst, options);
  const contents = await Promise.all(
    initialContents(one.dstImage).map(async ({ data, ...part }) => ({ ...part, data: await dst.read(part) })),
  );
  const verdict = judge(one, contents, device.capabilities);
  expect(verdict.status, `${srcImage.format} ${JSON.stringify(options)} by ${path}: ${verdict.message}`).not.toBe(
    'fail',
  );
  for (const each of [src, dst]) each.destroy();
  return path;
}

onEachDriver((device, driver) => {
  const sampleCounts = () => device().capabilities.limits.framebufferColorSampleCounts.slice(1);
  const depthFormats = () =>
    Object.entries(device().capabilities.formats)
      .filter(([, each]) => each.optimalTilingFeatures.includes('DEPTH_STENCIL_ATTACHMENT'))
      .map(([format]) => format);
  const pathOf = (format, options, samples = 4) =>
    resolveAndJudge(device(), image(format, 9, 5, { samples }), image(format, 9, 5), options);

  it.each([
    RGBA,
    'B8G8R8A8_SRGB',
    'R5G6B5_UNORM_PACK16',
    'R16G16_SFLOAT',
    'R32_SFLOAT',
    'R8G8_SINT',
    'R32G32B32A32_UINT',
  ])('does every mode of %s', async (format) => {
    for (const samples of sampleCounts()) {
      for (const mode of MODES.filter((each) => each !== 'AVERAGE' || !formatInfo(format).isInteger))
        await pathOf(format, { mode }, samples);
    }
  });

  it('does every pair of modes of every depth and stencil format', async () => {
    for (const format of depthFormats()) {
      for (const samples of sampleCounts()) {
        for (const mode of format === 'S8_UINT' ? ['MIN'] : MODES) {
          for (const stencilMode of format.includes('S8') ? ['SAMPLE_ZERO', 'MIN', 'MAX'] : [undefined])
            await pathOf(format, { mode, stencilMode }, samples);
        }
      }
    }
  });

  it.each(['SAMPLE_ZERO', 'MAX'])('keeps to regions, layers, levels and aspects with %s', async (mode) => {
    for (const format of ['R16G16_UINT', ...depthFormats().filter((each) => each.includes('_S8'))]) {
      const src = image(format, 8, 6, { samples: 4, arrayLayers: 3 });
      const options = (...regions) => ({ mode, stencilMode: format.includes('S8') ? mode : undefined, regions });
      for (const aspectMask of [undefined, ...formatInfo(format).aspectMask.map((aspect) => [aspect])]) {
        const layers = (baseArrayLayer, layerCount, mipLevel) => ({ aspectMask, baseArrayLayer, layerCount, mipLevel });
        const moved = (from, to) => ({
          srcSubresource: from,
          srcOffset: { x: 3, y: 1 },
          dstSubresource: to,
          dstOffset: { x: 1 },
          extent: { width: 2, height: 2 },
        });
        const dst = image(format, 6, 4, { arrayLayers: 3, mipLevels: 2 });
        await resolveAndJudge(device(), src, dst, options(moved(layers(0, 1), layers(2, 1))));
        await resolveAndJudge(
          device(),
          src,
          dst,
          options(moved(layers(0, 2), layers(1, 2, 1)), moved(layers(0, 3), layers(0, 3))),
        );
        await resolveAndJudge(device(), src, dst, options(moved(layers(1, 2), layers(0, 2))));
      }
    }
  });

  it.each(['SAMPLE_ZERO', 'MIN'])('reaches 1D and 3D destinations with %s', async (mode) => {
    const src = image('R8_UINT', 4, 4, { samples: 4 });
    await resolveAndJudge(device(), src, volume('R8_UINT', 4, 4, 3), { mode, regions: [{ dstOffset: { z: 2 } }] });
    await resolveAndJudge(device(), src, image('R8_UINT', 4, 1, { imageType: '1D' }), {
      mode,
      regions: [{ srcOffset: { y: 3 } }],
    });
  });

  it('takes the first path that can do the mode', async () => {
    const first = device().capabilities.features.maintenance10 ? 'command' : 'attachment';
    expect(await pathOf(RGBA, {})).toBe('command');
    expect(await pathOf(RGBA, { mode: 'AVERAGE' })).toBe('command');
    expect(await pathOf('R8_UINT', { mode: 'SAMPLE_ZERO' })).toBe(first);
    expect(await pathOf('D32_SFLOAT', {})).toBe(first);
    expect(await pathOf('D32_SFLOAT', { mode: 'MIN' })).toBe('shader');
  });

  it('leaves an aspect alone for NONE', async () => {
    const [src, dst] = [4, 1].map((samples) => device().createImage(image('D32_SFLOAT_S8_UINT', 1, 1, { samples })));
    for (const [target, depth, stencil] of [
      [src, 0.5, 5],
      [dst, 1, 9],
    ]) {
      await Promise.all([
        target.write(Float32Array.of(depth)),
        target.write(Uint8Array.of(stencil), { aspect: 'STENCIL' }),
      ]);
    }
    const state = async () => [
      new Float32Array((await dst.read()).buffer)[0],
      ...(await dst.read({ aspect: 'STENCIL' })),
    ];
    expect(await device().resolve(src, dst, { mode: 'NONE', stencilMode: 'NONE' })).toEqual({ path: 'none' });
    await device().resolve(src, dst, { mode: 'NONE' });
    expect(await state()).toEqual([1, 5]);
    await dst.write(Uint8Array.of(9), { aspect: 'STENCIL' });
    await device().resolve(src, dst, { stencilMode: 'NONE' });
    expect(await state()).toEqual([0.5, 9]);
  });

  it('refuses rather than substitutes, when told to and in the explicit API', async () => {
    const usage = ['TRANSFER_SRC', 'TRANSFER_DST', 'DEPTH_STENCIL_ATTACHMENT'];
    const [srcImage, dstImage] = [4, 1].map((samples) =>
      device().createImage(image('D16_UNORM', 2, 2, { samples, usage })),
    );
    const refusal = { violations: [{ vuid: 'VUID-VkRenderingInfo-pDepthAttachment-06102' }] };
    await expect(device().resolve(srcImage, dstImage, { mode: 'MAX', allowShader: false })).rejects.toMatchObject(
      refusal,
    );
    expect(
      thrownBy(() =>
        device()
          .createCommandBuffer()
          .resolveAttachments({ srcImage, dstImage, modeInfo: { resolveMode: 'MAX' } }),
      ),
    ).toMatchObject(refusal);
    await expect(device().resolve(srcImage, dstImage, { mode: 'EXTERNAL_FORMAT_DOWNSAMPLE' })).rejects.toThrow(
      'VK_ANDROID_external_format_resolve',
    );
    await expect(
      pathOf('R8_UINT', { mode: 'MIN' }).then(() =>
        device().resolve(...[4, 1].map((samples) => device().createImage(image('R8_UINT', 1, 1, { samples }))), {
          mode: 'AVERAGE',
        }),
      ),
    ).rejects.toThrow('integers have no AVERAGE');
  });

  it(`chains modeInfo exactly where ${driver} has maintenance10`, async () => {
    const { features } = device().capabilities;
    for (const samples of sampleCounts()) {
      const depths = Array.from({ length: samples }, (_, sample) => Uint16Array.of(1000 + sample));
      const one = resolve('D16_UNORM', 1, depths, {
        command: 'vkCmdResolveImage2',
        modeInfo: { resolveMode: 'SAMPLE_ZERO' },
      });
      const outcome = await device()
        .run(one)
        .then(
          ([{ data }]) => [...new Uint16Array(data.buffer)],
          ({ violations }) => numbersOf(violations),
        );
      expect(outcome).toEqual(features.maintenance10 ? [1000] : ['10994', '10994']);
    }
  });
});
