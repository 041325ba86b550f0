// Pictures come in formats that a device cannot always read, write or filter in linear light. This finds one that it can.
import type { Device } from '../device/device.js';
import { convertPicture, type Picture } from '../files/picture.js';
import { canRead } from '../reference/scene.js';
import { hasCodec } from '../texels/codec.js';
import { featuresOf } from '../vulkan/capabilities.js';
import { infoOf } from '../vulkan/formats.js';
import type { Filter, Format, FormatFeature } from '../vulkan/names.js';

export type Encoding = Pick<Picture, 'format' | 'isSrgb'>;

const has = ({ capabilities }: Device, format: Format, feature: FormatFeature): boolean =>
  featuresOf(capabilities, { format, tiling: 'OPTIMAL' }).includes(feature);

/** The format itself if the device has the feature for it, and else a wide one that holds the same values. */
export function workingFormat(device: Device, { format, isSrgb }: Encoding, feature: FormatFeature): Format {
  const info = infoOf(format);
  const isUsable = has(device, format, feature) && isSrgb === info.isSrgb;
  if (isUsable || info.isDepthStencil || !canRead(format) || info.components[0].bits === 64) return format;
  return `R32G32B32A32_${info.isInteger ? info.numeric : 'SFLOAT'}` as Format;
}

export function toWorking(device: Device, picture: Picture, feature: FormatFeature): Picture {
  const format = workingFormat(device, picture, feature);
  return convertPicture(picture, format, infoOf(format).isSrgb);
}

/** What the result is stored as: the format asked for, or the input's own, unpacked if that is compressed. */
export function resultEncoding(input: Picture, asked: Format | undefined): Encoding {
  if (asked && asked !== input.format) return { format: asked, isSrgb: infoOf(asked).isSrgb };
  if (asked || hasCodec(input.format)) return { format: input.format, isSrgb: input.isSrgb };
  const { numeric } = infoOf(input.format);
  const format = numeric.endsWith('FLOAT') ? 'R16G16B16A16_SFLOAT' : (`R8G8B8A8_${numeric}` as Format);
  return { format, isSrgb: input.isSrgb };
}

export function usualFilter(device: Device, format: Format): Filter {
  return !infoOf(format).isDepthStencil && has(device, format, 'SAMPLED_IMAGE_FILTER_LINEAR') ? 'LINEAR' : 'NEAREST';
}
