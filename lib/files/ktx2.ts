import zlib from 'node:zlib';
import { createDefaultContainer, type KTX2Container, read, write } from 'ktx-parse';
import { dataViewOf } from '../support/bytes.js';
import { ArgumentError, messageOf, VkblitError } from '../support/errors.js';
import { infoOf } from '../vulkan/formats.js';
import { formats } from '../vulkan/names.js';
import { descriptorOf, TRANSFER_SRGB } from './data-format.js';
import { badFile, checkSize, MAX_IMAGE_FILE_BYTES } from './disk.js';
import { type Picture, pictureLevelBytes, readPicture } from './picture.js';

export const KTX2_SIGNATURE = Buffer.from('ab4b5458203230bb0d0a1a0a', 'hex');

const HEADER_BYTES = 80;
const MODEL_UASTC = 166;
const TRANSCODE = 'run `ktx transcode` on it first';

type Unpack = (bytes: Uint8Array, options: { maxOutputLength: number }) => Uint8Array;

function unpackerFor(scheme: number): Unpack {
  if (scheme === 0) return (bytes) => bytes;
  if (scheme === 3) return zlib.inflateSync;
  const { zstdDecompressSync } = zlib as { zstdDecompressSync?: Unpack };
  if (scheme === 2 && zstdDecompressSync) return zstdDecompressSync;
  const known: Record<number, string> = {
    1: `BasisLZ supercompression is unsupported; ${TRANSCODE}`,
    2: 'Zstandard supercompression needs Node 22.15 or later',
  };
  throw new VkblitError('UNSUPPORTED', known[scheme] ?? `supercompression scheme ${scheme} is unsupported`);
}

/** ktx-parse reads through the underlying buffer, which can reach past the end of the file. */
function checkIndex(bytes: Uint8Array): void {
  const view = dataViewOf(bytes);
  const levels = bytes.length < HEADER_BYTES ? 1 : Math.max(1, view.getUint32(40, true));
  if (HEADER_BYTES + levels * 24 > bytes.length) throw badFile('the KTX2 file is cut off');
  const wide = (at: number): number => Number(view.getBigUint64(at, true));
  const ends = [48, 56].map((at) => view.getUint32(at, true) + view.getUint32(at + 4, true));
  for (let at = HEADER_BYTES - 16, level = -1; level < levels; at = HEADER_BYTES + ++level * 24)
    ends.push(wide(at) + wide(at + 8));
  if (ends.some((end) => end > bytes.length)) throw badFile('the KTX2 file is cut off');
}

function pictureOf(container: KTX2Container, unpack: Unpack): Picture {
  const { vkFormat, pixelWidth, pixelHeight, pixelDepth, layerCount, faceCount } = container;
  const [{ colorModel, transferFunction }] = container.dataFormatDescriptor;
  const format = formats.find(vkFormat);
  if (!format)
    throw new VkblitError(
      'UNSUPPORTED',
      colorModel === MODEL_UASTC ? `UASTC is unsupported; ${TRANSCODE}` : `vkFormat ${vkFormat} is unsupported`,
    );
  if (faceCount !== 1 && faceCount !== 6) throw badFile(`the KTX2 file has ${faceCount} faces, not 1 or 6`);
  const extent = { width: pixelWidth, height: pixelHeight || 1, depth: pixelDepth || 1 };
  const shape = { format, extent, arrayLayers: (layerCount || 1) * faceCount };
  const sizes = container.levels.map((_, level) => pictureLevelBytes(shape, level));
  checkSize(
    'the texels need',
    sizes.reduce((sum, size) => sum + size),
    MAX_IMAGE_FILE_BYTES,
  );
  return readPicture({
    ...shape,
    imageType: pixelDepth > 0 ? '3D' : pixelHeight > 0 ? '2D' : '1D',
    isCube: faceCount === 6,
    isSrgb: transferFunction === TRANSFER_SRGB && infoOf(format).numeric === 'UNORM',
    levels: container.levels.map(({ levelData }, level) => unpack(levelData, { maxOutputLength: sizes[level] })),
  });
}

export function decodeKtx2(bytes: Uint8Array): Picture {
  checkIndex(bytes);
  const unpack = unpackerFor(dataViewOf(bytes).getUint32(44, true));
  try {
    return pictureOf(read(bytes), unpack);
  } catch (error) {
    throw error instanceof VkblitError && !(error instanceof ArgumentError)
      ? error
      : badFile(`the KTX2 file is damaged: ${messageOf(error)}`, error);
  }
}

export function encodeKtx2({ format, imageType, extent, arrayLayers, isCube, isSrgb, levels }: Picture): Uint8Array {
  const { compressed, packed, components } = infoOf(format);
  const layers = isCube ? arrayLayers / 6 : arrayLayers;
  const container = {
    ...createDefaultContainer(),
    vkFormat: formats.numberOf(format),
    typeSize: compressed ? 1 : (packed || components[0].bits) / 8,
    pixelWidth: extent.width,
    pixelHeight: imageType === '1D' ? 0 : extent.height,
    pixelDepth: imageType === '3D' ? extent.depth : 0,
    layerCount: layers > 1 ? layers : 0,
    faceCount: isCube ? 6 : 1,
    levelCount: levels.length,
    levels: levels.map((levelData) => ({ levelData, uncompressedByteLength: levelData.length })),
    dataFormatDescriptor: [descriptorOf(format, isSrgb)],
    keyValue: { KTXwriter: 'vkblit' },
  };
  return write(container as KTX2Container, { keepWriter: true });
}
