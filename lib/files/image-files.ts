import { extname } from 'node:path';
import { type Bytes, viewBytes } from '../support/bytes.js';
import { ArgumentError } from '../support/errors.js';
import { optional, readBoolean, readOptions, readString, show, suggest } from '../support/read.js';
import { formats } from '../vulkan/names.js';
import { badFile, checkSize, MAX_IMAGE_FILE_BYTES, readWith, writeAtomically } from './disk.js';
import { decodeKtx2, encodeKtx2, KTX2_SIGNATURE } from './ktx2.js';
import { type Picture, type PictureInput, readPicture } from './picture.js';
import { decodePng, encodePng, PNG_SIGNATURE } from './png.js';
import { decodeWithSharp, encodeWithSharp, SHARP_FORMATS } from './through-sharp.js';

export interface DecodeOptions {
  /** Takes the colour as plain numbers, not as sRGB: for normal maps and other data. */
  readonly linear?: boolean;
}

const EXTENSIONS = ['.png', '.ktx2', ...Object.keys(SHARP_FORMATS)];

/** Also true of a file that ends inside its signature, so that it is called cut off. */
const startsLike = (bytes: Uint8Array, signature: Buffer): boolean =>
  signature.subarray(0, bytes.length).equals(bytes.subarray(0, signature.length));

/** The kind of file is told from its first bytes, not from a name. */
export async function decodeImage(input: Bytes, options?: DecodeOptions): Promise<Picture> {
  const linear = readOptions(options, ['linear'], (fields) => optional(fields.linear, 'linear', readBoolean));
  const bytes = viewBytes(input, 'bytes');
  checkSize('the file has', bytes.length, MAX_IMAGE_FILE_BYTES);
  if (bytes.length === 0) throw badFile('the file is empty');
  if (startsLike(bytes, PNG_SIGNATURE)) return decodePng(bytes, linear);
  if (!startsLike(bytes, KTX2_SIGNATURE)) return decodeWithSharp(bytes, linear);
  const picture = decodeKtx2(bytes);
  return linear
    ? { ...picture, format: formats.read(picture.format.replace('_SRGB', '_UNORM'), 'format'), isSrgb: false }
    : picture;
}

/** The extension in lower case, if it is one that can be written. */
export function writableExtension(name: string): string {
  const extension = (extname(name) || `.${name.replace(/^\./, '')}`).toLowerCase();
  if (EXTENSIONS.includes(extension)) return extension;
  throw new ArgumentError('', `cannot tell what kind of file ${show(name)} should be${suggest(extension, EXTENSIONS)}`);
}

/** @param kind An extension, such as `png`, or a file name. */
export async function encodeImage(input: PictureInput, kind: string): Promise<Uint8Array> {
  const extension = writableExtension(readString(kind, 'kind'));
  const picture = readPicture(input);
  if (extension === '.png') return encodePng(picture);
  return extension === '.ktx2' ? encodeKtx2(picture) : encodeWithSharp(picture, extension);
}

export async function readImageFile(path: string, options?: DecodeOptions): Promise<Picture> {
  return await readWith(readString(path, 'path'), MAX_IMAGE_FILE_BYTES, (bytes) => decodeImage(bytes, options));
}

export async function writeImageFile(path: string, picture: PictureInput): Promise<void> {
  await writeAtomically(path, await encodeImage(picture, readString(path, 'path')));
}
