// Resolve modes, which the command and the attachment restrict in much the same way under different ids.
import type { Capabilities } from '../vulkan/capabilities.js';
import { infoOf } from '../vulkan/formats.js';
import type { Aspect, ResolveMode } from '../vulkan/names.js';
import { usualMode } from '../vulkan/read-structs.js';
import type { ImageDescription, ResolveModeInfo } from '../vulkan/structs.js';
import type { ResolveCall } from './call.js';
import type { Rule } from './catalogue/index.js';
import { type Report, showFlags } from './report.js';

const SHADER_HINT = 'device.resolve can do other modes with its shader';
const ANDROID_MESSAGE = 'EXTERNAL_FORMAT_DOWNSAMPLE needs VK_ANDROID_external_format_resolve (externalFormatResolve)';

type FlagRules = readonly [both: Rule, unsupported: Rule, notAverage: Rule, notSrgb: Rule];

export const modeOf = (modes: ResolveModeInfo, aspect: Aspect): ResolveMode =>
  aspect === 'STENCIL' ? modes.stencilResolveMode : modes.resolveMode;

const modePath = (aspect: Aspect): string => `modeInfo.${aspect === 'STENCIL' ? 'stencilResolveMode' : 'resolveMode'}`;

function checkFlags(
  report: Report,
  rules: FlagRules,
  { flags, resolveMode }: ResolveModeInfo,
  src: ImageDescription,
  capabilities: Capabilities,
): void {
  if (flags.length === 0) return;
  const [both, unsupported, notAverage, notSrgb] = rules;
  const refuse = (rule: Rule, why: string): void => report.add(rule, 'modeInfo.flags', `${showFlags(flags)} ${why}`);
  if (flags.length > 1) refuse(both, 'contradicts itself; keep one');
  if (!capabilities.properties.resolveSrgbFormatSupportsTransferFunctionControl) {
    refuse(unsupported, 'needs resolveSrgbFormatSupportsTransferFunctionControl; leave the flags out');
  }
  if (resolveMode !== 'AVERAGE') refuse(notAverage, `goes with AVERAGE, not ${resolveMode}`);
  if (!infoOf(src.format).isSrgb) refuse(notSrgb, `is for sRGB formats, not ${src.format}`);
}

function checkColorMode(
  report: Report,
  floatRule: Rule,
  integerRule: Rule,
  mode: ResolveMode,
  src: ImageDescription,
): void {
  if (mode === usualMode(src)) return;
  const rule = infoOf(src.format).isInteger ? integerRule : floatRule;
  report.add(rule, modePath('COLOR'), `${src.format} resolves by ${usualMode(src)}, not ${mode}; ${SHADER_HINT}`);
}

function checkListed(
  report: Report,
  rule: Rule,
  aspect: Aspect,
  mode: ResolveMode,
  { properties, deviceName }: Capabilities,
): void {
  const listed = aspect === 'DEPTH' ? properties.supportedDepthResolveModes : properties.supportedStencilResolveModes;
  if (mode === 'NONE' || listed.includes(mode)) return;
  report.add(
    rule,
    modePath(aspect),
    `for ${aspect}, ${deviceName} has ${showFlags(listed)}, not ${mode}; ${SHADER_HINT}`,
  );
}

function reportDifferent(report: Report, rule: Rule, modes: ResolveModeInfo, property: string): void {
  const message = `${modes.stencilResolveMode} beside ${modes.resolveMode} for depth needs ${property}; make them equal`;
  report.add(rule, modePath('STENCIL'), message);
}

function checkDepthStencilModes(
  report: Report,
  { src, regions }: ResolveCall,
  modes: ResolveModeInfo,
  capabilities: Capabilities,
): void {
  const present = infoOf(src.format).aspectMask;
  const named = present.filter((aspect) => regions.some((region) => region.srcSubresource.aspectMask.includes(aspect)));
  for (const aspect of named) {
    const mode = modeOf(modes, aspect);
    if (mode === 'NONE') {
      const rule = aspect === 'DEPTH' ? 'srcImage-10987' : 'srcImage-10988';
      report.add(rule, modePath(aspect), `it is NONE, but a region names ${aspect}; give a mode or drop the aspect`);
    }
    checkListed(report, aspect === 'DEPTH' ? 'srcImage-10989' : 'srcImage-10990', aspect, mode, capabilities);
  }
  const { independentResolve, independentResolveNone } = capabilities.properties;
  if (named.length === 2 && !independentResolve && modes.resolveMode !== modes.stencilResolveMode) {
    reportDifferent(report, 'srcImage-10991', modes, 'independentResolve');
  }
  if (present.length < 2 || independentResolveNone) return;
  regions.forEach(({ srcSubresource: { aspectMask } }, index) => {
    if (present.every((aspect) => aspectMask.includes(aspect))) return;
    const message = `${showFlags(aspectMask)} alone needs independentResolveNone; name both DEPTH and STENCIL`;
    report.add('srcImage-10992', `regions[${index}].srcSubresource.aspectMask`, message);
  });
}

export function checkCommandModes(report: Report, call: ResolveCall, capabilities: Capabilities): void {
  const { src, modeInfo } = call;
  const { isDepthStencil } = infoOf(src.format);
  if (!modeInfo) {
    if (isDepthStencil) report.add('srcImage-10986', 'modeInfo', `${src.format} has no default mode; give modeInfo`);
    return;
  }
  if (!capabilities.features.maintenance10)
    report.add('pNext-pNext', 'modeInfo', 'it needs maintenance10; leave it out');
  for (const field of ['resolveMode', 'stencilResolveMode'] as const) {
    if (modeInfo[field] !== 'EXTERNAL_FORMAT_DOWNSAMPLE' || capabilities.features.externalFormatResolve) continue;
    report.add(`${field}-parameter`, `modeInfo.${field}`, ANDROID_MESSAGE);
  }
  checkFlags(report, ['flags-10995', 'flags-10996', 'flags-10997', 'pNext-10982'], modeInfo, src, capabilities);
  if (isDepthStencil) checkDepthStencilModes(report, call, modeInfo, capabilities);
  else if (modeInfo.resolveMode !== 'NONE')
    checkColorMode(report, 'srcImage-10984', 'srcImage-10985', modeInfo.resolveMode, src);
  else report.add('srcImage-10983', modePath('COLOR'), `NONE would resolve nothing; use ${usualMode(src)}`);
}

export function checkAttachmentModes(
  report: Report,
  src: ImageDescription,
  mask: readonly Aspect[],
  modes: ResolveModeInfo,
  capabilities: Capabilities,
): void {
  checkFlags(report, ['flags-11756', 'flags-11757', 'pNext-11753', 'pNext-11752'], modes, src, capabilities);
  for (const aspect of mask) {
    const mode = modeOf(modes, aspect);
    if (mode === 'EXTERNAL_FORMAT_DOWNSAMPLE') {
      if (!capabilities.features.externalFormatResolve)
        report.add('externalFormatResolve-09323', modePath(aspect), ANDROID_MESSAGE);
      if (aspect === 'COLOR') continue;
      const rule = aspect === 'DEPTH' ? 'pDepthAttachment-09318' : 'pStencilAttachment-09319';
      report.add(rule, modePath(aspect), `${mode} is for colour, not ${aspect}`);
    } else if (aspect !== 'COLOR') {
      checkListed(
        report,
        aspect === 'DEPTH' ? 'pDepthAttachment-06102' : 'pStencilAttachment-06103',
        aspect,
        mode,
        capabilities,
      );
    } else if (mode !== 'NONE') {
      checkColorMode(report, 'imageView-06129', 'imageView-06130', mode, src);
    }
  }
  if (mask.length < 2 || modes.resolveMode === modes.stencilResolveMode) return;
  const { independentResolve, independentResolveNone } = capabilities.properties;
  if (!independentResolveNone) reportDifferent(report, 'pDepthAttachment-06104', modes, 'independentResolveNone');
  if (!independentResolve && modes.resolveMode !== 'NONE' && modes.stencilResolveMode !== 'NONE') {
    reportDifferent(report, 'pDepthAttachment-06105', modes, 'independentResolve');
  }
}
