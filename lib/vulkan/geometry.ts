import type { AspectLayout } from './formats.js';
import { infoOf } from './formats.js';
import type { Extent3D, ImageDescription, ImageSubresourceLayers, ImageSubresourceRange, Offset3D } from './structs.js';

export const ORIGIN: Offset3D = { x: 0, y: 0, z: 0 };

/** For each axis, the name of its offset and of its size. */
export const AXES = [
  ['x', 'width'],
  ['y', 'height'],
  ['z', 'depth'],
] as const;

export function levelSize(size: number, level: number): number {
  return level > 31 ? 1 : Math.max(1, size >>> level);
}

export function levelExtent({ width, height, depth }: Extent3D, level: number): Extent3D {
  return { width: levelSize(width, level), height: levelSize(height, level), depth: levelSize(depth, level) };
}

/** The number of levels in a complete mip chain. */
export function fullMipLevels({ width, height = 1, depth = 1 }: Partial<Extent3D> & { width: number }): number {
  return 32 - Math.clz32(Math.max(width, height, depth));
}

export function aspectExtent(image: ImageDescription, level: number, layout: AspectLayout): Extent3D {
  const { width, height, depth } = levelExtent(image.extent, level);
  return { width: Math.ceil(width / layout.divisors[0]), height: Math.ceil(height / layout.divisors[1]), depth };
}

export function blocksIn(extent: Extent3D, { blockExtent }: AspectLayout): Extent3D {
  return {
    width: Math.ceil(extent.width / blockExtent[0]),
    height: Math.ceil(extent.height / blockExtent[1]),
    depth: Math.ceil(extent.depth / blockExtent[2]),
  };
}

export function packedBytes(extent: Extent3D, layers: number, layout: AspectLayout): number {
  const { width, height, depth } = blocksIn(extent, layout);
  return width * height * depth * layers * layout.blockBytes;
}

/** One sample of all layers of a level. */
export function levelBytes(image: ImageDescription, level: number, layout: AspectLayout): number {
  return packedBytes(aspectExtent(image, level, layout), image.arrayLayers, layout);
}

export function imageBytes(image: ImageDescription): number {
  let total = 0;
  for (let level = 0; level < Math.min(image.mipLevels, 32); level++) {
    for (const layout of infoOf(image.format).aspects) total += levelBytes(image, level, layout);
  }
  return total * image.samples;
}

export function layerCountOf(
  { baseArrayLayer, layerCount }: Pick<ImageSubresourceLayers, 'baseArrayLayer' | 'layerCount'>,
  image: ImageDescription,
): number {
  return typeof layerCount === 'number' ? layerCount : image.arrayLayers - baseArrayLayer;
}

export function levelCountOf({ baseMipLevel, levelCount }: ImageSubresourceRange, image: ImageDescription): number {
  return typeof levelCount === 'number' ? levelCount : image.mipLevels - baseMipLevel;
}

export const showExtent = ({ width, height, depth }: Extent3D): string =>
  depth === 1 ? `${width}×${height}` : `${width}×${height}×${depth}`;
