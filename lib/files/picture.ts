import { allocateBytes, type Bytes, viewBytes } from '../support/bytes.js';
import { ArgumentError, VkblitError } from '../support/errors.js';
import { expected, readBoolean, readInteger, readList, readRecord, readStruct } from '../support/read.js';
import { isDecodableBlock } from '../texels/block-compression.js';
import { linearToSrgb, srgbToLinear } from '../texels/scalars.js';
import { decodeTexels, encodeTexels } from '../texels/texels.js';
import { infoOf } from '../vulkan/formats.js';
import { fullMipLevels, levelExtent, packedBytes, showExtent } from '../vulkan/geometry.js';
import { type Format, formats, type ImageType, imageTypes } from '../vulkan/names.js';
import { readExtent } from '../vulkan/read-structs.js';
import type { Extent3D, Extent3DInput } from '../vulkan/structs.js';

/** An image in JavaScript's memory. */
export interface Picture {
  readonly format: Format;
  readonly imageType: ImageType;
  readonly extent: Extent3D;
  /** Each face of a cube counts as a layer. */
  readonly arrayLayers: number;
  readonly isCube: boolean;
  /** Whether colour is sRGB-encoded. That can be so in a UNORM format too, since there is no 16-bit sRGB one. */
  readonly isSrgb: boolean;
  /** All layers of each level, tightly packed. */
  readonly levels: readonly Uint8Array[];
}

export interface PictureInput extends Partial<Omit<Picture, 'extent' | 'levels'>> {
  readonly format: Format;
  readonly extent: Extent3DInput;
  readonly levels: readonly Bytes[];
}

/** What `sharp` calls raw pixels, and with four channels what `ImageData` holds. */
export interface RawPixels {
  readonly data: Uint8ClampedArray<ArrayBuffer>;
  readonly width: number;
  readonly height: number;
  readonly channels: 4;
}

const KEYS = ['format', 'imageType', 'extent', 'arrayLayers', 'isCube', 'isSrgb', 'levels'];
const TEXELS_AT_ONCE = 1 << 16;

export function pictureLevelBytes(
  { format, extent, arrayLayers }: Pick<Picture, 'format' | 'extent' | 'arrayLayers'>,
  level: number,
): number {
  const { aspects, chroma } = infoOf(format);
  if (aspects.length > 1 || chroma)
    throw new VkblitError(
      'UNSUPPORTED',
      `${format} is unsupported in a picture, which has one aspect and no chroma planes`,
    );
  return packedBytes(levelExtent(extent, level), arrayLayers, aspects[0]);
}

export function readPicture(value: unknown): Picture {
  return readStruct(value, 'picture', KEYS, (fields) => {
    const format = formats.read(fields.format, 'format');
    const extent = readExtent(fields.extent, 'extent');
    const picture = {
      format,
      imageType: imageTypes.read(fields.imageType, 'imageType', extent.depth > 1 ? '3D' : '2D'),
      extent,
      arrayLayers: readInteger(fields.arrayLayers, 'arrayLayers', 1, 2 ** 31, 1),
      isCube: readBoolean(fields.isCube, 'isCube', false),
      isSrgb: readBoolean(fields.isSrgb, 'isSrgb', false) || infoOf(format).isSrgb,
      levels: readList(fields.levels, 'levels', viewBytes),
    };
    const { levels, isCube, arrayLayers } = picture;
    if (Object.values(extent).includes(0)) throw expected('extent', 'at least one texel', showExtent(extent));
    if (levels.length < 1 || levels.length > fullMipLevels(extent))
      throw expected('levels', `1 to ${fullMipLevels(extent)} levels`, levels);
    if (isCube && (arrayLayers % 6 !== 0 || extent.width !== extent.height))
      throw new ArgumentError('isCube', 'a cube is square, with six layers or a multiple');
    levels.forEach(({ length }, level) => {
      if (length !== pictureLevelBytes(picture, level))
        throw expected(`levels[${level}]`, `${pictureLevelBytes(picture, level)} bytes`, length);
    });
    return picture;
  });
}

export function checkFlat({ extent, arrayLayers }: Picture, what: string): void {
  if (extent.depth === 1 && arrayLayers === 1) return;
  throw new ArgumentError(
    '',
    `${what} holds one 2D picture, not ${arrayLayers} layer(s) of ${showExtent(extent)}; write KTX2, or pick a layer`,
  );
}

/** Converts on the CPU, through linear light. One channel becomes grey when `spreadsGrey` is set. */
export function convertPicture(picture: Picture, format: Format, isSrgb: boolean, spreadsGrey = false): Picture {
  if (picture.format === format && picture.isSrgb === isSrgb) return picture;
  const [from, to] = [infoOf(picture.format), infoOf(format)];
  const decodes = picture.isSrgb && !from.isSrgb;
  const encodes = isSrgb && !to.isSrgb;
  const isGrey = spreadsGrey && from.components.length === 1 && from.components[0].channel !== 'A';
  // Between integers and fractions, the integers' whole range stands for 0 to 1.
  const isWhole = /INT|SCALED/.test(from.numeric) && !/INT|SCALED/.test(to.numeric) && spreadsGrey;
  const range = isWhole ? 2 ** Math.min(16, from.components[0].bits) - 1 : 1;
  const hasAlpha = from.components.some(({ channel }) => channel === 'A');
  function convert(bytes: Uint8Array, extent: Extent3D): Uint8Array {
    const decoded = decodeTexels(picture.format, bytes, { extent });
    const stride = from.isDepthStencil ? 1 : 4;
    const values = new Float64Array((decoded.length / stride) * 4);
    for (let at = 0; at < values.length; at++) {
      const slot = at & 3;
      const first = (at >> 2) * stride;
      const value = slot === 3 && !hasAlpha ? 1 : Number(decoded[first + (isGrey || stride === 1 ? 0 : slot)]) / range;
      values[at] = slot === 3 || decodes === encodes ? value : decodes ? srgbToLinear(value) : linearToSrgb(value);
    }
    return encodeTexels(format, values);
  }
  const levels = picture.levels.map((bytes, level) => {
    const extent = levelExtent(picture.extent, level);
    if (isDecodableBlock(picture.format)) return convert(bytes, extent);
    const out = allocateBytes(pictureLevelBytes({ ...picture, format }, level));
    const [fromBytes, toBytes] = [from, to].map(({ aspects }) => aspects[0].blockBytes);
    for (let texel = 0; texel * fromBytes < bytes.length; texel += TEXELS_AT_ONCE) {
      out.set(
        convert(bytes.subarray(texel * fromBytes, (texel + TEXELS_AT_ONCE) * fromBytes), extent),
        texel * toBytes,
      );
    }
    return out;
  });
  return { ...picture, format, isSrgb, levels };
}

/** The first level as RGBA in 8 or 16 bits. Floats hold linear light, so they are sRGB-encoded; other codes stay as they are. */
export function forDisplay(picture: Picture, bits: 8 | 16): Picture {
  const { numeric, isDepthStencil } = infoOf(picture.format);
  const isSrgb = picture.isSrgb || (numeric.endsWith('FLOAT') && !isDepthStencil);
  const format = bits === 16 ? 'R16G16B16A16_UNORM' : isSrgb ? 'R8G8B8A8_SRGB' : 'R8G8B8A8_UNORM';
  return convertPicture({ ...picture, levels: picture.levels.slice(0, 1) }, format, isSrgb, true);
}

/** Takes an `ImageData`, or what sharp's `raw().toBuffer({ resolveWithObject: true })` gives: 1 to 4 channels of 8 or 16 bits. */
export function fromRaw(
  raw:
    | { data: ArrayBufferView; width: number; height: number; channels?: number }
    | { data: ArrayBufferView; info: { width: number; height: number; channels: number } },
  options?: { readonly linear?: boolean },
): Picture {
  const given = readRecord(raw, 'raw');
  const shape = readRecord(given.info ?? given, 'raw.info');
  const [width, height] = ['width', 'height'].map((name) => readInteger(shape[name], `raw.${name}`, 1, 2 ** 31));
  const channels = readInteger(shape.channels, 'raw.channels', 1, 4, 4);
  const bytes = viewBytes(given.data, 'raw.data');
  const size = bytes.length / (width * height * channels);
  if (size !== 1 && size !== 2)
    throw expected('raw.data', `${width * height * channels} values of 8 or 16 bits`, bytes.length);
  const isSrgb = !readStruct(options ?? {}, 'options', ['linear'], ({ linear }) =>
    readBoolean(linear, 'linear', false),
  );
  const data = channels === 4 ? bytes : allocateBytes(width * height * 4 * size).fill(255);
  const sources = [[0, 0, 0], [0, 0, 0, 1], [0, 1, 2], []][channels - 1];
  for (let texel = 0; channels < 4 && texel < width * height; texel++) {
    for (let at = 0; at < sources.length * size; at++) {
      data[texel * 4 * size + at] = bytes[(texel * channels + sources[Math.floor(at / size)]) * size + (at % size)];
    }
  }
  const format = size === 2 ? 'R16G16B16A16_UNORM' : isSrgb ? 'R8G8B8A8_SRGB' : 'R8G8B8A8_UNORM';
  return readPicture({ format, extent: { width, height }, isSrgb, levels: [data] });
}

/** 8-bit RGBA, for `sharp(raw.data, { raw })` or `new ImageData(raw.data, raw.width)`. */
export function toRaw(input: PictureInput): RawPixels {
  const picture = readPicture(input);
  checkFlat(picture, 'a raw image');
  const { width, height } = picture.extent;
  return { data: new Uint8ClampedArray(forDisplay(picture, 8).levels[0]), width, height, channels: 4 };
}
