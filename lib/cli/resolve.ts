import type { Command } from 'commander';
import { downloadPicture } from '../files/device-pictures.js';
import { checkWritable } from '../files/disk.js';
import { readImageFile, writableExtension, writeImageFile } from '../files/image-files.js';
import { convertPicture, type Picture } from '../files/picture.js';
import { ArgumentError } from '../support/errors.js';
import { attachmentUsage } from '../vulkan/formats.js';
import { showExtent } from '../vulkan/geometry.js';
import { type ResolveMode, resolveModes } from '../vulkan/names.js';
import { type DriverFlags, driverOption, linearOption, withDevice, withExamples } from './options.js';
import { inline, print } from './output.js';
import { resultEncoding, toWorking } from './working-format.js';

interface ResolveFlags extends DriverFlags {
  output: string;
  mode?: ResolveMode;
  linear?: boolean;
}

const shapeOf = ({ extent, arrayLayers, format, isSrgb }: Picture): string =>
  `${arrayLayers} layer(s) of ${showExtent(extent)} ${format}${isSrgb && !format.includes('SRGB') ? ' (sRGB)' : ''}`;

async function resolveFiles(files: string[], flags: ResolveFlags): Promise<void> {
  writableExtension(flags.output);
  if (![2, 4, 8, 16, 32, 64].includes(files.length))
    throw new ArgumentError('', `give one file for each sample, usually 4; not ${files.length}`);
  if (flags.mode === 'NONE')
    throw new ArgumentError('--mode', 'NONE would resolve nothing, so there would be no picture to write');
  await checkWritable(flags.output);
  const pictures: Picture[] = [];
  for (const file of files) {
    const picture = await readImageFile(file, { linear: flags.linear });
    pictures.push({ ...picture, levels: picture.levels.slice(0, 1) });
    if (shapeOf(picture) !== shapeOf(pictures[0]))
      throw new ArgumentError('', `${file} is ${shapeOf(picture)}, but ${files[0]} is ${shapeOf(pictures[0])}`);
  }
  await withDevice(flags, async (device) => {
    const samples = pictures.map((picture) => toWorking(device, picture, attachmentUsage(picture.format)));
    const { format, extent, arrayLayers } = samples[0];
    const src = device.createImage({ format, extent, arrayLayers, samples: samples.length });
    const dst = device.createImage({ format, extent, arrayLayers });
    await Promise.all(samples.map(({ levels }, sample) => src.write(levels[0], { sample })));
    const { path } = await device.resolve(src, dst, { mode: flags.mode });
    const encoding = resultEncoding(pictures[0], undefined);
    await writeImageFile(flags.output, {
      ...convertPicture(await downloadPicture(dst), encoding.format, encoding.isSrgb),
      isCube: pictures[0].isCube,
    });
    print(inline(`${flags.output}: ${showExtent(extent)} ${encoding.format}, by ${path} on ${device.info.name}`));
  });
}

export function addResolve(program: Command): void {
  const command = program
    .command('resolve')
    .description('resolve pictures that are the samples of one multisample image')
    .argument('<samples...>', 'one file for each sample, in order')
    .requiredOption('-o, --output <out>', 'the file to write')
    .option('--mode <mode>', "AVERAGE, SAMPLE_ZERO, MIN or MAX (default: the driver's own)", (text) =>
      resolveModes.read(text.replaceAll('-', '_'), '--mode'),
    )
    .addOption(linearOption())
    .addOption(driverOption());
  withExamples(command, 'resolve s0.png s1.png s2.png s3.png -o smooth.png').action(resolveFiles);
}
