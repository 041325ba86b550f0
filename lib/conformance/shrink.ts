// Makes a failing case as small as it can be while it still fails in the same way.
import { initialContents } from '../cases/contents.js';
import { parseCase } from '../cases/parse.js';
import { type BlitCase, type Case, destinationOf, isBlitCase, type ResolveCase } from '../cases/types.js';
import { infoOf } from '../vulkan/formats.js';
import { AXES, layerCountOf, levelExtent } from '../vulkan/geometry.js';
import type { Extent3D, ImageBlit, ImageResolve, ImageSubresourceLayers, Offset3D } from '../vulkan/structs.js';
import { type Attempt, attempt, failsAlike } from './attempt.js';
import { cropImage } from './reshape.js';
import type { Subject } from './subject.js';

type End = 'src' | 'dst';
type Region = ImageBlit | ImageResolve;
type Corners = readonly [Offset3D, Offset3D];

/** Each try of a crash costs a process, and each try of a hang the whole timeout. */
const MOST_TRIES = { fail: 120, warn: 120, crash: 25, timeout: 0, pass: 0, unsupported: 0 };

const withRegions = (one: Case, regions: readonly Region[]): Case => ({ ...one, regions }) as Case;

/** Both kinds of region, as two corners at each end. */
function cornersOf(region: Region, end: End): Corners {
  if ('srcOffsets' in region) return region[`${end}Offsets`];
  const { x, y, z } = region[`${end}Offset`];
  return [
    { x, y, z },
    { x: x + region.extent.width, y: y + region.extent.height, z: z + region.extent.depth },
  ];
}

function withCorners(region: Region, src: Corners, dst: Corners): Region {
  if ('srcOffsets' in region) return { ...region, srcOffsets: src, dstOffsets: dst };
  const extent = { width: src[1].x - src[0].x, height: src[1].y - src[0].y, depth: src[1].z - src[0].z };
  return { ...region, srcOffset: src[0], dstOffset: dst[0], extent };
}

const along = ([first, second]: Corners, axis: keyof Offset3D, from: number, to: number): Corners => [
  { ...first, [axis]: from },
  { ...second, [axis]: to },
];

function* fewerRegions({ one, verdict }: Attempt): Generator<Case> {
  const { regions } = one;
  if (regions.length === 1) return;
  yield withRegions(one, [regions[verdict?.mismatches[0]?.region ?? 0]]);
  yield withRegions(one, regions.slice(0, regions.length >> 1));
  yield withRegions(one, regions.slice(regions.length >> 1));
}

function* plainerCall({ one }: Attempt): Generator<Case> {
  if (one.dstImage === 'srcImage')
    yield {
      ...one,
      srcImage: { ...one.srcImage, layout: one.srcImageLayout },
      dstImage: { ...one.srcImage, layout: one.dstImageLayout },
    };
  if (one.command === 'vkCmdBlitImage2') yield { ...one, command: 'vkCmdBlitImage' };
  if (one.command === 'vkCmdResolveImage2')
    yield { ...one, command: 'vkCmdResolveImage', modeInfo: undefined } as ResolveCase;
  if (isBlitCase(one) && one.filter !== 'NEAREST') yield { ...one, filter: 'NEAREST' } as BlitCase;
  for (const name of ['srcImage', 'dstImage'] as const) {
    const image = one[name];
    if (image === 'srcImage') continue;
    if (image.tiling !== 'OPTIMAL') yield { ...one, [name]: { ...image, tiling: 'OPTIMAL' } };
    if (image.imageType !== '2D' && image.extent.depth === 1) yield { ...one, [name]: { ...image, imageType: '2D' } };
  }
}

function* fewerSubresources({ one }: Attempt): Generator<Case> {
  const [region, ...others] = one.regions;
  const { srcSubresource: from, dstSubresource: to } = region;
  const narrowed = (change: (layers: ImageSubresourceLayers) => Partial<ImageSubresourceLayers>): Case =>
    withRegions(one, [
      { ...region, srcSubresource: { ...from, ...change(from) }, dstSubresource: { ...to, ...change(to) } },
      ...others,
    ]);
  for (const aspect of from.aspectMask.length > 1 ? from.aspectMask : [])
    yield narrowed(() => ({ aspectMask: [aspect] }));
  const count = layerCountOf(from, one.srcImage);
  if (count === 1) return;
  for (const [skip, layerCount] of [
    [0, 1],
    [count - 1, 1],
    [0, count - 1],
  ]) {
    yield narrowed(({ baseArrayLayer }) => ({ baseArrayLayer: baseArrayLayer + skip, layerCount }));
  }
}

function* smallerBoxes({ one, verdict }: Attempt): Generator<Case> {
  const [region, ...others] = one.regions;
  const [src, dst] = [cornersOf(region, 'src'), cornersOf(region, 'dst')];
  for (const [axis] of AXES) {
    const [s0, s1, d0, d1] = [src[0][axis], src[1][axis], dst[0][axis], dst[1][axis]];
    const spanning = (...ends: number[]): Case =>
      withRegions(one, [
        withCorners(region, along(src, axis, ends[0], ends[1]), along(dst, axis, ends[2], ends[3])),
        ...others,
      ]);
    const [srcLength, dstLength] = [Math.abs(s1 - s0), Math.abs(d1 - d0)];
    if (s1 < s0 || d1 < d0) yield spanning(Math.min(s0, s1), Math.max(s0, s1), Math.min(d0, d1), Math.max(d0, d1));
    if (srcLength <= 1 && dstLength <= 1) continue;
    // Around the texel that went wrong, first one to one and then with some scaling left in.
    const texel = verdict?.mismatches[0]?.texel[axis] ?? Math.min(d0, d1);
    const sampled = s0 + ((texel + 0.5 - d0) * (s1 - s0)) / (d1 - d0);
    for (const [srcSize, dstSize] of [
      [1, 1],
      [2, 1],
      [2, 2],
      [2, 3],
      [3, 2],
      [srcLength >> 1, dstLength >> 1],
    ]) {
      if (
        srcSize > srcLength ||
        dstSize > dstLength ||
        srcSize + dstSize === srcLength + dstLength ||
        srcSize * dstSize === 0
      )
        continue;
      if (!isBlitCase(one) && srcSize !== dstSize) continue;
      const window = (a: number, b: number, centre: number, size: number): number[] => {
        const low = Math.max(Math.min(a, b), Math.min(Math.round(centre - size / 2), Math.max(a, b) - size));
        return a < b ? [low, low + size] : [low + size, low];
      };
      yield spanning(...window(s0, s1, sampled, srcSize), ...window(d0, d1, texel + 0.5, dstSize));
    }
  }
}

/** Cuts an image down to its region, with a margin on the given axes and all layers if they matter. */
function cropped(one: Case, end: End, keptAxes: string, keepsLayers: boolean): Case | undefined {
  if (one.regions.length > 1 || one.dstImage === 'srcImage' || infoOf(one.dstImage.format).chroma) return undefined;
  const [region] = one.regions;
  const image = end === 'src' ? one.srcImage : destinationOf(one);
  const subresource = region[`${end}Subresource`];
  const whole = levelExtent(image.extent, subresource.mipLevel);
  const corners = cornersOf(region, end);
  const { blockExtent } = infoOf(image.format).aspects[0];
  const offset = { x: 0, y: 0, z: 0 };
  const extent: Record<keyof Extent3D, number> = { ...whole };
  AXES.forEach(([axis, what], at) => {
    const margin = keptAxes.includes(axis) ? 1 : 0;
    const low = Math.max(0, Math.min(corners[0][axis], corners[1][axis]) - margin);
    // A render area has the same offset in both images.
    offset[axis] = one.command === 'vkCmdBeginRendering' && keptAxes ? 0 : low - (low % blockExtent[at]);
    extent[what] = Math.min(whole[what], Math.max(corners[0][axis], corners[1][axis]) + margin) - offset[axis];
  });
  const [baseArrayLayer, layerCount] = keepsLayers
    ? [0, image.arrayLayers]
    : [subresource.baseArrayLayer, layerCountOf(subresource, image)];
  const isSame =
    image.mipLevels === 1 && layerCount === image.arrayLayers && AXES.every(([, what]) => extent[what] === whole[what]);
  if (isSame || Object.values(extent).includes(0)) return undefined;
  const shift = ({ x, y, z }: Offset3D): Offset3D => ({ x: x - offset.x, y: y - offset.y, z: z - offset.z });
  const moved: Corners = [shift(corners[0]), shift(corners[1])];
  const placed = withCorners(
    region,
    end === 'src' ? moved : cornersOf(region, 'src'),
    end === 'dst' ? moved : cornersOf(region, 'dst'),
  );
  const layers = { ...subresource, mipLevel: 0, baseArrayLayer: subresource.baseArrayLayer - baseArrayLayer };
  const smaller = cropImage(image, { mipLevel: subresource.mipLevel, baseArrayLayer, layerCount, offset, extent });
  return { ...withRegions(one, [{ ...placed, [`${end}Subresource`]: layers }]), [`${end}Image`]: smaller };
}

function croppedBoth(one: Case): Case | undefined {
  const srcCropped = cropped(one, 'src', '', false);
  return cropped(srcCropped ?? one, 'dst', '', false) ?? srcCropped;
}

/** A smaller box alone can bring out a different fault, in the texels that it no longer covers. */
function* smallerBoxesAndImages(from: Attempt): Generator<Case | undefined> {
  for (const one of smallerBoxes(from)) yield croppedBoth(one);
}

function* smallerImages({ one }: Attempt): Generator<Case | undefined> {
  yield croppedBoth(one);
  for (const end of ['src', 'dst'] as const) {
    for (const keptAxes of ['', 'x', 'y', 'z', 'xyz']) yield cropped(one, end, keptAxes, false);
    yield cropped(one, end, '', true);
  }
}

function* blankDestination({ one }: Attempt): Generator<Case> {
  if (one.dstImage === 'srcImage') return;
  const contents = initialContents(one.dstImage);
  if (contents.every(({ data }) => data.every((byte) => byte === 0))) return;
  yield {
    ...one,
    dstImage: { ...one.dstImage, contents: contents.map((content) => ({ ...content, data: content.data.fill(0) })) },
  };
}

const STEPS = [fewerRegions, plainerCall, fewerSubresources, smallerBoxes, smallerImages, smallerBoxesAndImages];

function wellFormed(one: Case | undefined): Case | undefined {
  try {
    return one && parseCase(one);
  } catch {
    return undefined;
  }
}

export async function shrink(subject: Subject, failure: Attempt, isStopped: () => boolean): Promise<Attempt> {
  let smallest = failure;
  let triesLeft = MOST_TRIES[failure.status];
  async function improve(step: (from: Attempt) => Iterable<Case | undefined>): Promise<boolean> {
    for (const candidate of step(smallest)) {
      const one = wellFormed(candidate);
      if (!one) continue;
      if (triesLeft-- <= 0 || isStopped()) return false;
      const tried = await attempt(subject, one);
      if (!failsAlike(tried, failure) || isStopped()) continue;
      smallest = tried;
      return true;
    }
    return false;
  }
  for (let before: Attempt | undefined; before !== smallest; ) {
    before = smallest;
    for (const step of STEPS) while (await improve(step));
  }
  await improve(blankDestination);
  return smallest;
}
