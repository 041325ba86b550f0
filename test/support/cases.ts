import { Random } from '../../dist/support/random.js';

export const RGBA = 'R8G8B8A8_UNORM';

export const image = (format, width, height = 1, rest = {}) => ({ format, extent: { width, height }, ...rest });
export const volume = (format, width, height, depth, rest = {}) => ({
  format,
  extent: { width, height, depth },
  ...rest,
});
export const holding = (...samples) => ({ contents: samples.map((data, sample) => ({ sample, data })) });

export const corners = (x0, x1, y0 = 0, y1 = 1, z0 = 0, z1 = 1) => [
  { x: x0, y: y0, z: z0 },
  { x: x1, y: y1, z: z1 },
];

export const blit = (srcImage, dstImage, rest = {}) => ({ command: 'vkCmdBlitImage', srcImage, dstImage, ...rest });

/** One row of texels, given as one typed array or list of bytes for each sample. */
export const resolve = (format, width, samples, rest = {}) => ({
  command: 'vkCmdResolveImage',
  srcImage: image(format, width, 1, { samples: samples.length, ...holding(...samples) }),
  dstImage: image(format, width),
  ...rest,
});

export function noise(length, seed = 1) {
  const bytes = new Uint8Array(length);
  new Random(seed).fill(bytes);
  return bytes;
}

/** For large arrays, where toEqual is slow and its report useless. */
export const firstDifference = (a, b) => (a.length === b.length ? a.findIndex((byte, at) => byte !== b[at]) : 0);

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

export const numbersOf = (violations) => violations.map(({ vuid }) => vuid.split('-').at(-1));
