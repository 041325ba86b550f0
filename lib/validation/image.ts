// Image creation.
import { type Capabilities, featuresOf, type ImageLimits, missingProvider } from '../vulkan/capabilities.js';
import { FORMAT_PROVIDERS, IMAGE_CREATE_FLAG_PROVIDERS, IMAGE_USAGE_PROVIDERS } from '../vulkan/enums.generated.js';
import { infoOf } from '../vulkan/formats.js';
import { AXES, fullMipLevels, showExtent } from '../vulkan/geometry.js';
import type { FormatFeature, ImageUsage } from '../vulkan/names.js';
import type { ImageDescription } from '../vulkan/structs.js';
import type { Rule } from './catalogue/index.js';
import { Report, showFlags } from './report.js';

type Refuse = (rule: Rule, field: string, message: string) => void;

const FEATURE_FOR: Readonly<Partial<Record<ImageUsage, FormatFeature>>> = {
  TRANSFER_SRC: 'TRANSFER_SRC',
  TRANSFER_DST: 'TRANSFER_DST',
  SAMPLED: 'SAMPLED_IMAGE',
  STORAGE: 'STORAGE_IMAGE',
  COLOR_ATTACHMENT: 'COLOR_ATTACHMENT',
  DEPTH_STENCIL_ATTACHMENT: 'DEPTH_STENCIL_ATTACHMENT',
};

function unsupportedUsage(image: ImageDescription, capabilities: Capabilities): ImageUsage[] {
  const features = featuresOf(capabilities, image);
  return image.usage.filter((usage) => {
    const feature = FEATURE_FOR[usage];
    return feature !== undefined && !features.includes(feature);
  });
}

/** What a device that is not here would answer, as far as its general limits tell. */
export function estimateImageLimits(image: ImageDescription, capabilities: Capabilities): ImageLimits | undefined {
  if (featuresOf(capabilities, image).length === 0) return undefined;
  const { limits } = capabilities;
  const size = image.flags.includes('CUBE_COMPATIBLE')
    ? limits.maxImageDimensionCube
    : limits[`maxImageDimension${image.imageType}`];
  const perAspect = infoOf(image.format).aspectMask.map((aspect) => {
    if (aspect === 'COLOR') return limits.framebufferColorSampleCounts;
    return aspect === 'DEPTH' ? limits.framebufferDepthSampleCounts : limits.framebufferStencilSampleCounts;
  });
  return {
    maxExtent: { width: size, height: size, depth: size },
    maxMipLevels: fullMipLevels({ width: size }),
    maxArrayLayers: limits.maxImageArrayLayers,
    sampleCounts: perAspect[0].filter((count) => perAspect.every((counts) => counts.includes(count))),
  };
}

function checkNames(refuse: Refuse, { format, usage, flags }: ImageDescription, capabilities: Capabilities): void {
  const groups = [
    ['format', [format], FORMAT_PROVIDERS],
    ['usage', usage, IMAGE_USAGE_PROVIDERS],
    ['flags', flags, IMAGE_CREATE_FLAG_PROVIDERS],
  ] as const;
  for (const [field, names, providers] of groups) {
    for (const name of names) {
      const missing = name in capabilities.formats ? undefined : missingProvider(capabilities, providers, name);
      if (missing) refuse(`${field}-parameter`, field, `${name} needs ${missing}`);
    }
  }
  if (usage.length === 0) refuse('usage-parameter', 'usage', 'it is empty; name one, or leave it out');
  if (flags.includes('PROTECTED') && !capabilities.features.protectedMemory) {
    refuse('flags-01890', 'flags', 'PROTECTED needs protectedMemory');
  }
}

function checkShape(refuse: Refuse, image: ImageDescription): void {
  const { imageType, extent, mipLevels, arrayLayers, samples, flags } = image;
  const counts: [Rule, string, number][] = [
    ['extent-00944', 'extent.width', extent.width],
    ['extent-00945', 'extent.height', extent.height],
    ['extent-00946', 'extent.depth', extent.depth],
    ['mipLevels-00947', 'mipLevels', mipLevels],
    ['arrayLayers-00948', 'arrayLayers', arrayLayers],
  ];
  for (const [rule, field, count] of counts) if (count === 0) refuse(rule, field, 'it is 0; use 1 or more');
  const size = showExtent(extent);
  if (imageType === '1D' && Math.max(extent.height, extent.depth) > 1)
    refuse('imageType-00956', 'extent', `${size} is not 1D`);
  if (imageType === '2D' && extent.depth > 1)
    refuse('imageType-00957', 'extent.depth', `${size} is not 2D; use 3D, or arrayLayers`);
  if (imageType === '3D' && arrayLayers > 1)
    refuse('imageType-00961', 'arrayLayers', `it is ${arrayLayers}, but a 3D image has 1`);
  const full = fullMipLevels(extent);
  if (mipLevels > full)
    refuse('mipLevels-00958', 'mipLevels', `it is ${mipLevels}, but ${size} halves into only ${full}`);
  const isCube = flags.includes('CUBE_COMPATIBLE');
  if (samples > 1 && (imageType !== '2D' || isCube || mipLevels > 1 || image.tiling === 'LINEAR')) {
    refuse(
      'samples-02257',
      'samples',
      `${samples} samples need a 2D image with one level and OPTIMAL tiling that is no cube`,
    );
  }
  if (isCube && imageType !== '2D') refuse('flags-00949', 'imageType', `a cube is 2D, not ${imageType}`);
  if (isCube && extent.width !== extent.height) refuse('flags-08865', 'extent', `a cube is square, not ${size}`);
  if (isCube && arrayLayers < 6) refuse('flags-08866', 'arrayLayers', `a cube has 6 or more, not ${arrayLayers}`);
  if (flags.includes('2D_ARRAY_COMPATIBLE') && imageType !== '3D') {
    refuse('flags-00950', 'flags', `2D_ARRAY_COMPATIBLE is for 3D images, not ${imageType}`);
  }
}

function checkChroma(refuse: Refuse, { format, imageType, extent, mipLevels, samples }: ImageDescription): void {
  const { chroma } = infoOf(format);
  if (!chroma) return;
  if (mipLevels > 1) refuse('format-06410', 'mipLevels', `${format} has 1 level, not ${mipLevels}`);
  if (samples > 1) refuse('format-06411', 'samples', `${format} has 1 sample, not ${samples}`);
  if (imageType !== '2D') refuse('format-06412', 'imageType', `${format} is 2D, not ${imageType}`);
  if (chroma !== '444' && extent.width % 2)
    refuse('format-04712', 'extent.width', `${format} needs it even, not ${extent.width}`);
  if (chroma === '420' && extent.height % 2)
    refuse('format-04713', 'extent.height', `${format} needs it even, not ${extent.height}`);
}

function checkLimits(refuse: Refuse, image: ImageDescription, limits: ImageLimits, capabilities: Capabilities): void {
  const { extent, samples, arrayLayers } = image;
  const atMost = (rule: Rule, field: string, value: number, limit: number): void => {
    if (value > limit)
      refuse(rule, field, `${value} is above ${limit}, the limit of ${capabilities.deviceName} for this image`);
  };
  const extentRules = ['extent-02252', 'extent-02253', 'extent-02254'] as const;
  for (const [at, [, what]] of AXES.entries())
    atMost(extentRules[at], `extent.${what}`, extent[what], limits.maxExtent[what]);
  atMost('mipLevels-02255', 'mipLevels', image.mipLevels, limits.maxMipLevels);
  atMost('arrayLayers-02256', 'arrayLayers', arrayLayers, limits.maxArrayLayers);
  if (image.usage.some((usage) => usage.endsWith('_ATTACHMENT'))) {
    atMost('usage-00964', 'extent.width', extent.width, capabilities.limits.maxFramebufferWidth);
    atMost('usage-00965', 'extent.height', extent.height, capabilities.limits.maxFramebufferHeight);
  }
  if (!limits.sampleCounts.includes(samples)) {
    const counts = limits.sampleCounts.join(', ');
    refuse('samples-02258', 'samples', `${capabilities.deviceName} has ${counts} for this image, not ${samples}`);
  }
  if (samples > 1 && arrayLayers > 1 && !capabilities.features.multisampleArrayImage) {
    refuse(
      'multisampleArrayImage-04460',
      'arrayLayers',
      `${arrayLayers} multisample layers need multisampleArrayImage`,
    );
  }
}

/** @param limitsOf Is asked only about an image whose names the device knows. */
export function checkImageCreation(
  image: ImageDescription,
  capabilities: Capabilities,
  limitsOf: (image: ImageDescription, capabilities: Capabilities) => ImageLimits | undefined,
  prefix = '',
): Report {
  const report = new Report('vkCreateImage');
  const refuse: Refuse = (rule, field, message) => report.add(rule, prefix + field, message);
  checkNames(refuse, image, capabilities);
  const isKnown = report.violations.length === 0;
  checkShape(refuse, image);
  checkChroma(refuse, image);
  if (!isKnown) return report;
  const lacking = unsupportedUsage(image, capabilities);
  const limits = lacking.length === 0 ? limitsOf(image, capabilities) : undefined;
  if (limits) {
    checkLimits(refuse, image, limits, capabilities);
    return report;
  }
  const what = `${image.imageType} ${image.format} image with ${image.tiling} tiling`;
  const usage = showFlags(lacking.length > 0 ? lacking : image.usage);
  refuse('imageCreateMaxMipLevels-02251', 'format', `${capabilities.deviceName} has no ${what} and usage ${usage}`);
  return report;
}
