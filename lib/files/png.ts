import { inflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { messageOf } from '../support/errors.js';
import { infoOf } from '../vulkan/formats.js';
import { badFile, checkSize, MAX_IMAGE_FILE_BYTES } from './disk.js';
import { checkFlat, forDisplay, fromRaw, type Picture } from './picture.js';

export const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');

const CHANNELS: Readonly<Record<number, number | undefined>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const PALETTE = 3;
/** Where each pass of an interlaced picture starts, and its step: x, y, across, down. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

interface Chunk {
  readonly type: string;
  readonly data: Buffer;
  readonly whole: Buffer;
}

function chunksOf(file: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = PNG_SIGNATURE.length; chunks.at(-1)?.type !== 'IEND'; ) {
    const end = at + 12 + (at + 4 <= file.length ? file.readUInt32BE(at) : 0);
    if (end > file.length) throw badFile('the PNG is cut off');
    chunks.push({
      type: file.toString('latin1', at + 4, at + 8),
      data: file.subarray(at + 8, end - 4),
      whole: file.subarray(at, end),
    });
    at = end;
  }
  return chunks;
}

/** pngjs believes the header, and pads missing rows, so the sizes are checked before it sees the file. */
function checkPixelData(header: Buffer, chunks: readonly Chunk[]): void {
  const [width, height, depth, channels] = [
    header.readUInt32BE(0),
    header.readUInt32BE(4),
    header[8],
    CHANNELS[header[9]],
  ];
  if (!channels || width === 0 || height === 0 || ![1, 2, 4, 8, 16].includes(depth))
    throw badFile('the PNG header is invalid');
  checkSize(`${width}×${height} pixels need`, width * height * (depth === 16 ? 8 : 4), MAX_IMAGE_FILE_BYTES);
  let length = 0;
  for (const [x, y, across, down] of header[12] ? ADAM7 : [[0, 0, 1, 1]]) {
    const columns = Math.ceil((width - x) / across);
    if (columns > 0) length += Math.ceil((height - y) / down) * (1 + Math.ceil((columns * channels * depth) / 8));
  }
  const packed = Buffer.concat(chunks.filter(({ type }) => type === 'IDAT').map(({ data }) => data));
  if (inflateSync(packed, { maxOutputLength: length }).length !== length)
    throw badFile('the PNG has fewer rows than its header says');
}

/** pngjs would also blacken the pixels that match the key, and filtering would then pull that black in. */
function applyColorKey(pixels: Uint8Array | Uint16Array, key: Buffer, depth: number): void {
  const scale = depth < 8 ? 255 / (2 ** depth - 1) : 1;
  const color = [0, 1, 2].map((at) => key.readUInt16BE(key.length >= 6 ? at * 2 : 0) * scale);
  for (let at = 0; at < pixels.length; at += 4) {
    if (pixels[at] === color[0] && pixels[at + 1] === color[1] && pixels[at + 2] === color[2]) pixels[at + 3] = 0;
  }
}

export function decodePng(bytes: Uint8Array, linear: boolean | undefined): Picture {
  const chunks = chunksOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const find = (type: string): Buffer | undefined => chunks.find((chunk) => chunk.type === type)?.data;
  const header = chunks[0].data;
  if (chunks[0].type !== 'IHDR' || header.length !== 13) throw badFile('the PNG header is invalid');
  try {
    checkPixelData(header, chunks);
    const key = header[9] === PALETTE ? undefined : find('tRNS');
    const kept = chunks.filter(({ data }) => data !== key).map(({ whole }) => whole);
    const { data, width, height, gamma } = PNG.sync.read(Buffer.concat([PNG_SIGNATURE, ...kept]), {
      skipRescale: header[8] === 16,
    });
    if (key) applyColorKey(data, key, header[8]);
    return fromRaw({ data, width, height }, { linear: linear ?? (gamma === 1 && !find('sRGB') && !find('iCCP')) });
  } catch (error) {
    throw (error as Error).name === 'VkblitError' ? error : badFile(`the PNG is damaged: ${messageOf(error)}`, error);
  }
}

export function encodePng(picture: Picture): Uint8Array {
  checkFlat(picture, 'a PNG');
  const bitDepth = infoOf(picture.format).components.some(({ bits }) => bits > 8) ? 16 : 8;
  const { extent, levels, isSrgb } = forDisplay(picture, bitDepth);
  // pngjs reads 16-bit pixels from the start of the buffer, whatever the view's offset.
  const data = Buffer.from(levels[0].slice().buffer);
  const png = { width: extent.width, height: extent.height, data, gamma: isSrgb ? 0 : 1 } as PNG;
  return PNG.sync.write(png, { bitDepth, deflateLevel: 6, deflateStrategy: 0 });
}
