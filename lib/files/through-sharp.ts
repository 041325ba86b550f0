// JPEG, WebP and the rest, when the optional `sharp` is installed.
import type sharp from 'sharp';
import { messageOf, VkblitError } from '../support/errors.js';
import { badFile, MAX_IMAGE_FILE_BYTES } from './disk.js';
import { fromRaw, type Picture, toRaw } from './picture.js';

export const SHARP_FORMATS: Readonly<Record<string, 'jpeg' | 'webp' | 'avif' | 'tiff' | 'gif' | undefined>> = {
  '.jpg': 'jpeg',
  '.jpeg': 'jpeg',
  '.webp': 'webp',
  '.avif': 'avif',
  '.tif': 'tiff',
  '.tiff': 'tiff',
  '.gif': 'gif',
};

async function loadSharp(problem: string): Promise<typeof sharp> {
  try {
    return (await import('sharp')).default;
  } catch (cause) {
    throw new VkblitError('UNSUPPORTED', `${problem}; JPEG, WebP and the like need sharp: run \`npm install sharp\``, {
      cause,
    });
  }
}

export async function decodeWithSharp(bytes: Uint8Array, linear: boolean | undefined): Promise<Picture> {
  const open = await loadSharp('this is not PNG or KTX2');
  try {
    const image = open(bytes, { limitInputPixels: MAX_IMAGE_FILE_BYTES / 8 }).rotate();
    const isDeep = (await image.metadata()).depth === 'ushort';
    const raw = image.toColourspace(isDeep ? 'rgb16' : 'srgb').raw({ depth: isDeep ? 'ushort' : 'uchar' });
    return fromRaw(await raw.toBuffer({ resolveWithObject: true }), { linear });
  } catch (cause) {
    throw badFile(`this is not PNG or KTX2, and sharp cannot read it: ${messageOf(cause).split('\n')[0]}`, cause);
  }
}

export async function encodeWithSharp(picture: Picture, extension: string): Promise<Uint8Array> {
  const open = await loadSharp(`vkblit cannot write ${extension} by itself`);
  const { data, ...raw } = toRaw(picture);
  try {
    return await open(data, { raw })
      .toFormat(SHARP_FORMATS[extension] ?? 'jpeg')
      .toBuffer();
  } catch (cause) {
    throw new VkblitError('UNSUPPORTED', `sharp cannot write this picture as ${extension}: ${messageOf(cause)}`, {
      cause,
    });
  }
}
