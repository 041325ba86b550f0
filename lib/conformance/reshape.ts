// Smaller or plainer versions of a case's images, with their texels carried along.
import { initialContents } from '../cases/contents.js';
import type { CaseImage } from '../cases/types.js';
import { decodeTexels, encodeTexels } from '../texels/texels.js';
import { type AspectLayout, aspectLayout, infoOf } from '../vulkan/formats.js';
import { blocksIn, levelExtent } from '../vulkan/geometry.js';
import type { Format } from '../vulkan/names.js';
import type { ImageBox } from '../vulkan/structs.js';

/** An image that is just this box of another. The box starts on a block boundary. */
export function cropImage(image: CaseImage, box: Omit<ImageBox, 'aspect'>): CaseImage {
  const contents = initialContents(image)
    .filter(({ mipLevel }) => mipLevel === box.mipLevel)
    .map((content) => {
      const layout = aspectLayout(image.format, content.aspect) as AspectLayout;
      const whole = blocksIn(levelExtent(image.extent, box.mipLevel), layout);
      const part = blocksIn(box.extent, layout);
      const rowBytes = part.width * layout.blockBytes;
      const data = new Uint8Array(rowBytes * part.height * part.depth * box.layerCount);
      for (let row = 0; row * rowBytes < data.length; row++) {
        const slice = Math.floor(row / part.height);
        const z =
          (box.baseArrayLayer + Math.floor(slice / part.depth)) * whole.depth + box.offset.z + (slice % part.depth);
        const y = z * whole.height + box.offset.y / layout.blockExtent[1] + (row % part.height);
        const start = (y * whole.width + box.offset.x / layout.blockExtent[0]) * layout.blockBytes;
        data.set(content.data.subarray(start, start + rowBytes), row * rowBytes);
      }
      return { ...content, mipLevel: 0, data };
    });
  return { ...image, extent: box.extent, mipLevels: 1, arrayLayers: box.layerCount, flags: [], contents };
}

/** The widest everyday format of the same kind, which can hold all of this one's values. */
export function plainFormat(format: Format): Format {
  const { isInteger, numeric } = infoOf(format);
  return `R32G32B32A32_${isInteger ? numeric : 'SFLOAT'}` as Format;
}

export function convertImage(image: CaseImage, format: Format): CaseImage {
  const contents = initialContents(image).map((content) => {
    const values = decodeTexels(image.format, content.data, { extent: levelExtent(image.extent, content.mipLevel) });
    return { ...content, data: encodeTexels(format, values) };
  });
  return { ...image, format, contents };
}
