// Writing and reading images.
import { dataViewOf } from '../support/bytes.js';
import { type AspectLayout, aspectLayout, infoOf } from '../vulkan/formats.js';
import { AXES, aspectExtent } from '../vulkan/geometry.js';
import type { ImageBox, ImageDescription } from '../vulkan/structs.js';
import { boundsMessage, layersMessage, levelMessage, reportUsage } from './common.js';
import { Report, showFlags } from './report.js';

const BOUNDS = ['imageSubresource-07971', 'imageSubresource-07972', 'imageOffset-09104'] as const;
const NOT_EMPTY = ['imageExtent-06659', 'imageExtent-06660', 'imageExtent-06661'] as const;

function checkRegion(
  report: Report,
  end: 'src' | 'dst',
  image: ImageDescription,
  box: ImageBox,
  layout: AspectLayout,
): void {
  const whole = aspectExtent(image, box.mipLevel, layout);
  AXES.forEach(([axis, what], at) => {
    const [start, length, size, block] = [box.offset[axis], box.extent[what], whole[what], layout.blockExtent[at]];
    const [offsetPath, extentPath] = [`region.offset.${axis}`, `region.extent.${what}`];
    if (length === 0) report.add(NOT_EMPTY[at], extentPath, 'it is 0; use 1 or more');
    if (start < 0 || start + length > size) {
      report.add(
        BOUNDS[at],
        start === 0 ? extentPath : offsetPath,
        boundsMessage(start, length, size, what, box.mipLevel),
      );
    }
    if (axis === 'z') return;
    const problem = `is not a multiple of ${block}, the block ${what} of ${image.format}`;
    if (start % block !== 0)
      report.add(`${end}Image-${axis === 'x' ? '07274' : '07275'}`, offsetPath, `${start} ${problem}`);
    if (length % block !== 0 && start + length !== size) {
      report.add(`${end}Image-${axis === 'x' ? '00207' : '00208'}`, extentPath, `${length} ${problem}`);
    }
  });
}

/** @param end `dst` for a write, `src` for a read. */
export function checkCopy(end: 'src' | 'dst', image: ImageDescription, box: ImageBox): Report {
  const report = new Report(end === 'dst' ? 'vkCmdCopyBufferToImage' : 'vkCmdCopyImageToBuffer');
  const { aspect, mipLevel, baseArrayLayer, layerCount } = box;
  const usage = end === 'dst' ? 'TRANSFER_DST' : 'TRANSFER_SRC';
  if (!image.usage.includes(usage)) {
    reportUsage(report, end === 'dst' ? 'dstImage-00177' : 'srcImage-00186', 'image.usage', image, usage);
  }
  if (layerCount === 0) report.add('layerCount-01700', 'layers.layerCount', 'it is 0; use 1 or more');
  if (baseArrayLayer + layerCount > image.arrayLayers) {
    report.add('imageSubresource-07968', 'layers', layersMessage(baseArrayLayer, layerCount, image));
  }
  const layout = aspectLayout(image.format, aspect);
  if (!layout) {
    const present = infoOf(image.format).aspects.map((each) => each.aspect);
    report.add('imageSubresource-09105', 'aspect', `${image.format} has ${showFlags(present)}, not ${aspect}`);
  }
  if (mipLevel >= image.mipLevels) report.add('imageSubresource-07967', 'mipLevel', levelMessage(mipLevel, image));
  else if (layout) checkRegion(report, end, image, box, layout);
  return report;
}

export function checkDepthData(layout: AspectLayout, data: Uint8Array, path: string): Report {
  const report = new Report('vkCmdCopyBufferToImage');
  if (layout.aspect !== 'DEPTH' || layout.components[0].numeric !== 'SFLOAT') return report;
  const view = dataViewOf(data);
  for (let at = 0; at < data.length; at += 4) {
    const depth = view.getFloat32(at, true);
    if (depth >= 0 && depth <= 1) continue;
    report.add('pRegions-07931', path, `texel ${at / 4} has depth ${depth}, outside 0 to 1`);
    break;
  }
  return report;
}
