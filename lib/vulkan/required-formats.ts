import type { FormatProperties } from './capabilities.js';
import type { Format, FormatFeature } from './names.js';

const READ: FormatFeature[] = ['SAMPLED_IMAGE', 'BLIT_SRC', 'TRANSFER_SRC', 'TRANSFER_DST'];
const FILTER: FormatFeature[] = ['SAMPLED_IMAGE_FILTER_LINEAR'];
const WRITE: FormatFeature[] = ['COLOR_ATTACHMENT', 'BLIT_DST'];

const GROUPS: [RegExp, FormatFeature[]][] = [
  [/^(R8|R8G8|R8G8B8A8|B8G8R8A8|A8B8G8R8|A2B10G10R10|R5G6B5|A1R5G5B5)_UNORM/, [...READ, ...FILTER, ...WRITE]],
  [/^((R8G8B8A8|B8G8R8A8|A8B8G8R8)_SRGB|(R16|R16G16|R16G16B16A16)_SFLOAT$)/, [...READ, ...FILTER, ...WRITE]],
  [/^((R8|R8G8|R8G8B8A8|A8B8G8R8)_SNORM|B4G4R4A4_UNORM|B10G11R11_UFLOAT|E5B9G9R9_UFLOAT)/, [...READ, ...FILTER]],
  [/^(R(8|16|32)(G\2(B\2A\2)?)?|A8B8G8R8)_[US]INT|^A2B10G10R10_UINT|^R32(G32(B32A32)?)?_SFLOAT/, [...READ, ...WRITE]],
  [/^D16_UNORM$/, [...READ, 'DEPTH_STENCIL_ATTACHMENT']],
  [/^D32_SFLOAT$/, READ],
];

/** What Vulkan's mandatory format tables promise on every device, for a profile that lists no formats. */
export function requiredFormat(format: Format): FormatProperties | undefined {
  const group = GROUPS.find(([pattern]) => pattern.test(format));
  return group && { optimalTilingFeatures: [...group[1]], linearTilingFeatures: [] };
}
