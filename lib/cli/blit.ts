import { type Command, Option } from 'commander';
import { describePicture, downloadPicture, uploadPicture } from '../files/device-pictures.js';
import { checkWritable } from '../files/disk.js';
import { readImageFile, writableExtension, writeImageFile } from '../files/image-files.js';
import { convertPicture, type Picture } from '../files/picture.js';
import { ArgumentError } from '../support/errors.js';
import { expected, readChoice, readInteger } from '../support/read.js';
import { fullMipLevels, levelExtent, showExtent } from '../vulkan/geometry.js';
import { type Filter, type Format, filters, formats } from '../vulkan/names.js';
import type { Extent3D, Offset3D } from '../vulkan/structs.js';
import { type DriverFlags, driverOption, linearOption, wholeNumber, withDevice, withExamples } from './options.js';
import { inline, print } from './output.js';
import { resultEncoding, toWorking, usualFilter, workingFormat } from './working-format.js';

export interface BlitFlags extends DriverFlags {
  output: string;
  size?: (number | undefined)[];
  crop?: number[];
  flip?: string;
  filter?: Filter;
  format?: Format;
  level?: number;
  layer?: number;
  linear?: boolean;
}

function parseSize(text: string): (number | undefined)[] {
  const sides = text.split(/[x×]/i);
  if (sides.length > 3 || !sides.every((side) => /^\d*$/.test(side)) || !(sides[0] || sides[1])) {
    throw expected('--size', 'WxH, Wx or xH, such as 640x480 or 640x', text);
  }
  return sides.map((side) => (side ? wholeNumber('--size', 1)(side) : undefined));
}

function parseCrop(text: string): number[] {
  const match = /^([1-9]\d*)[x×]([1-9]\d*)(?:\+(\d+)\+(\d+))?$/i.exec(text);
  if (!match) throw expected('--crop', 'WxH+X+Y, such as 100x50+10+20', text);
  return match.slice(1).map((part) => Number(part ?? 0));
}

/** The one level, and perhaps the one layer, that is blitted. */
function chosenPart(picture: Picture, { level = 0, layer }: BlitFlags): Picture {
  const bytes = picture.levels[readInteger(level, '--level', 0, picture.levels.length - 1)];
  const whole = { ...picture, extent: levelExtent(picture.extent, level), levels: [bytes] };
  if (layer === undefined) return whole;
  const size = bytes.length / picture.arrayLayers;
  const start = readInteger(layer, '--layer', 0, picture.arrayLayers - 1) * size;
  return { ...whole, arrayLayers: 1, isCube: false, levels: [bytes.subarray(start, start + size)] };
}

function sourceBox({ extent }: Picture, { crop, flip = '' }: BlitFlags): [Extent3D, Offset3D[]] {
  const [width, height, x, y] = crop ?? [extent.width, extent.height, 0, 0];
  if (x + width > extent.width || y + height > extent.height) {
    throw new ArgumentError('--crop', `${width}x${height}+${x}+${y} reaches outside the ${showExtent(extent)} picture`);
  }
  const [xs, ys] = [
    [x, x + width],
    [y, y + height],
  ].map((ends, at) => (flip.includes('xy'[at]) ? ends.reverse() : ends));
  return [
    { width, height, depth: extent.depth },
    [0, 1].map((corner) => ({ x: xs[corner], y: ys[corner], z: corner * extent.depth })),
  ];
}

function targetExtent(
  from: Extent3D,
  [width, height, depth = from.depth]: (number | undefined)[] = [from.width, from.height],
): Extent3D {
  const scale = width ? width / from.width : (height as number) / from.height;
  const scaled = (size: number): number => Math.max(1, Math.round(size * scale));
  return { width: width ?? scaled(from.width), height: height ?? scaled(from.height), depth };
}

/** @param isMipmap Whether the output gets a full mip chain even if the input had none. */
export async function blitFile(input: string, flags: BlitFlags, isMipmap: boolean): Promise<void> {
  const isKtx2 = writableExtension(flags.output) === '.ktx2';
  if (isMipmap && !isKtx2) throw new ArgumentError('--output', 'only a .ktx2 file can hold mip levels');
  await checkWritable(flags.output);
  const whole = await readImageFile(input, { linear: flags.linear });
  const picture = chosenPart(whole, flags);
  const [from, srcOffsets] = sourceBox(picture, flags);
  const extent = targetExtent(from, flags.size);
  const encoding = resultEncoding(picture, flags.format);
  const mipLevels =
    isMipmap || (isKtx2 && whole.levels.length > 1 && flags.level === undefined) ? fullMipLevels(extent) : 1;
  await withDevice(flags, async (device) => {
    const src = await uploadPicture(device, toWorking(device, picture, 'BLIT_SRC'));
    const dst = device.createImage({
      ...describePicture(picture),
      format: workingFormat(device, encoding, 'BLIT_DST'),
      extent,
      mipLevels,
    });
    const isScaled = showExtent(extent) !== showExtent(from);
    const filter = flags.filter ?? usualFilter(device, src.format);
    // With nothing to scale, only NEAREST promises to keep every value.
    await device.blit(src, dst, {
      regions: [{ srcOffsets }],
      filter: isScaled || (flags.filter && !isMipmap) ? filter : 'NEAREST',
    });
    await device.generateMipmaps(dst, { filter: flags.filter });
    await writeImageFile(flags.output, convertPicture(await downloadPicture(dst), encoding.format, encoding.isSrgb));
    print(
      inline(
        `${flags.output}: ${showExtent(extent)} ${encoding.format}${mipLevels > 1 ? `, ${mipLevels} levels` : ''}, by ${device.info.name}`,
      ),
    );
  });
}

export function addBlitOptions(command: Command): Command {
  return command
    .argument('<in>', 'a PNG or KTX2 file; with sharp installed, also JPEG, WebP and more')
    .requiredOption('-o, --output <out>', 'the file to write; its extension gives its kind')
    .option('--filter <filter>', 'NEAREST, LINEAR or CUBIC (default: LINEAR where the format allows it)', (text) =>
      filters.read(text, '--filter'),
    )
    .option('--format <format>', "the Vulkan format of the result (default: the input's)", (text) =>
      formats.read(text, '--format'),
    )
    .addOption(linearOption())
    .addOption(driverOption());
}

export function addBlit(program: Command): void {
  const flips = { x: 'x', y: 'y', xy: 'xy', horizontal: 'x', vertical: 'y', both: 'xy' };
  const parseFlip = (text: string): string =>
    flips[readChoice(text, '--flip', Object.keys(flips) as (keyof typeof flips)[])];
  const command = addBlitOptions(
    program.command('blit').description('scale, crop, flip or convert a picture with vkCmdBlitImage'),
  )
    .option(
      '--size <WxH>',
      'the size of the result; leave one side out to keep the proportions, or add xD for 3D',
      parseSize,
    )
    .option('--crop <WxH+X+Y>', 'the part of the input to take', parseCrop)
    .addOption(new Option('--flip <axes>', 'x (left to right), y (top to bottom) or xy').argParser(parseFlip))
    .option('--level <n>', 'the mip level to take from a KTX2 input', wholeNumber('--level', 0))
    .option('--layer <n>', 'the one layer or cube face to take (default: all)', wholeNumber('--layer', 0));
  withExamples(
    command,
    'blit photo.png -o small.png --size 640x',
    'blit photo.png -o face.ktx2 --crop 256x256+40+10 --flip y',
  ).action((input: string, flags: BlitFlags) => blitFile(input, flags, false));
}
