// A small emulator: nearest blits between two 2D images of one colour format.
//   vkblit conform --emulator examples/emulator.mjs
import { formatInfo, initialContents } from 'vkblit/core';

const isPlain = (image) => image.imageType === '2D' && image.mipLevels === 1 && image.arrayLayers === 1;

function* texelsAlong(axis, [src0, src1], [dst0, dst1], srcSize) {
  const scale = (src1[axis] - src0[axis]) / (dst1[axis] - dst0[axis]);
  for (let to = Math.min(dst0[axis], dst1[axis]); to < Math.max(dst0[axis], dst1[axis]); to++) {
    const from = Math.floor(src0[axis] + (to + 0.5 - dst0[axis]) * scale);
    yield [Math.max(0, Math.min(from, srcSize - 1)), to];
  }
}

export default {
  name: 'nearest-only',

  supports: ({ filter, srcImage, dstImage }) =>
    filter === 'NEAREST' &&
    srcImage.format === dstImage.format &&
    [srcImage, dstImage].every(isPlain) &&
    !formatInfo(srcImage.format).isDepthStencil,

  run({ srcImage, dstImage, regions }) {
    const [{ data: src }] = initialContents(srcImage);
    const contents = initialContents(dstImage);
    const size = formatInfo(srcImage.format).aspects[0].blockBytes;
    for (const { srcOffsets, dstOffsets } of regions) {
      for (const [fromY, y] of texelsAlong('y', srcOffsets, dstOffsets, srcImage.extent.height)) {
        for (const [fromX, x] of texelsAlong('x', srcOffsets, dstOffsets, srcImage.extent.width)) {
          const start = (fromY * srcImage.extent.width + fromX) * size;
          contents[0].data.set(src.subarray(start, start + size), (y * dstImage.extent.width + x) * size);
        }
      }
    }
    return contents;
  },
};
