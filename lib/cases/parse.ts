import { ArgumentError } from '../support/errors.js';
import { checkVersion, readJson } from '../support/json.js';
import {
  expected,
  type Fields,
  readBoolean,
  readChoice,
  readFields,
  readRecord,
  readString,
  readStruct,
  readUint32,
} from '../support/read.js';
import { attachmentUsage } from '../vulkan/formats.js';
import { filters, type ImageLayout, layouts, queueFlags } from '../vulkan/names.js';
import {
  IMAGE_KEYS,
  readBlitRegions,
  readImageDescription,
  readModeInfo,
  readRenderArea,
  readResolveRegions,
  usualModes,
} from '../vulkan/read-structs.js';
import { COMMANDS, type Command, type CommandBufferState, isBlitCommand, RECORDING } from '../vulkan/structs.js';
import { readContents } from './read-contents.js';
import type { Case, CaseImage } from './types.js';

const CASE_KEYS = [
  'version',
  'name',
  'command',
  'srcImage',
  'srcImageLayout',
  'dstImage',
  'dstImageLayout',
  'regions',
  'filter',
  'modeInfo',
  'commandBuffer',
];
const CASE_IMAGE_KEYS = [...IMAGE_KEYS, 'bound', 'layout', 'seed', 'contents'];

/** The readers share constants among regions, and a case is the caller's to edit. */
const unshared = <T>(regions: T): T => JSON.parse(JSON.stringify(regions));

interface ImageWithLayout {
  image: CaseImage;
  declared: ImageLayout;
}

function readImage(fields: Fields, end: 'src' | 'dst', command: Command, isOneImage: boolean): ImageWithLayout {
  const isAttachment = command === 'vkCmdBeginRendering';
  const name = `${end}Image`;
  const { description, given } = readStruct(fields[name], name, CASE_IMAGE_KEYS, (image) => {
    const description = readImageDescription(image, isAttachment);
    const { layout, contents = [] } = image;
    const given = {
      bound: readBoolean(image.bound, 'bound', true),
      layout: layout === undefined || layout === 'AS_DECLARED' ? undefined : layouts.read(layout, 'layout'),
      seed: readUint32(image.seed, 'seed', end === 'src' ? 1 : 2),
      contents: readContents(contents, 'contents', description),
    };
    return { description, given };
  });
  const transfer = end === 'src' ? 'TRANSFER_SRC_OPTIMAL' : 'TRANSFER_DST_OPTIMAL';
  const usual: ImageLayout = isAttachment ? `${attachmentUsage(description.format)}_OPTIMAL` : transfer;
  const declared = layouts.read(fields[`${name}Layout`], `${name}Layout`, isOneImage ? 'GENERAL' : usual);
  const hasTwoLayouts = isOneImage && layouts.read(fields.dstImageLayout, 'dstImageLayout', 'GENERAL') !== declared;
  const layout = given.layout ?? (hasTwoLayouts ? 'AS_DECLARED' : declared);
  return { image: { ...description, ...given, layout }, declared };
}

function readCommandBuffer(value: unknown = {}): CommandBufferState {
  return readStruct(value, 'commandBuffer', Object.keys(RECORDING), (fields) => ({
    protected: readBoolean(fields.protected, 'protected', false),
    queueFlags: queueFlags.readFlags(fields.queueFlags ?? RECORDING.queueFlags, 'queueFlags'),
    recording: readBoolean(fields.recording, 'recording', true),
    insideRenderPass: readBoolean(fields.insideRenderPass, 'insideRenderPass', false),
    suspendedRenderPass: readBoolean(fields.suspendedRenderPass, 'suspendedRenderPass', false),
    insideVideoCoding: readBoolean(fields.insideVideoCoding, 'insideVideoCoding', false),
  }));
}

function refuseForeignFields({ filter, modeInfo }: Fields, command: Command): void {
  if (filter !== undefined && !isBlitCommand(command)) throw new ArgumentError('filter', `${command} has no filter`);
  if (modeInfo === undefined || modeInfo === null) return;
  if (command !== 'vkCmdResolveImage2' && command !== 'vkCmdBeginRendering') {
    throw new ArgumentError('modeInfo', `${command} has no modes; vkCmdResolveImage2 and vkCmdBeginRendering do`);
  }
}

/** Checks the shape of a case and fills in every default. Takes an object, JSON text or the bytes of a file. */
export function parseCase(objectOrText: unknown): Case {
  const root = readRecord(readJson(objectOrText), 'case');
  checkVersion(root.version, 'case', 1);
  const fields = { ...readFields(root, CASE_KEYS) };
  const command = readChoice(fields.command, 'command', COMMANDS);
  refuseForeignFields(fields, command);
  const isOneImage = fields.dstImage === 'srcImage';
  if (!isOneImage && typeof fields.dstImage === 'string') {
    throw expected('dstImage', 'an image or "srcImage"', fields.dstImage);
  }
  const src = readImage(fields, 'src', command, isOneImage);
  const dst = isOneImage
    ? { image: src.image, declared: layouts.read(fields.dstImageLayout, 'dstImageLayout', 'GENERAL') }
    : readImage(fields, 'dst', command, false);
  const common = {
    version: 1 as const,
    name: readString(fields.name, 'name', 'unnamed'),
    command,
    srcImage: src.image,
    srcImageLayout: src.declared,
    dstImage: isOneImage ? ('srcImage' as const) : dst.image,
    dstImageLayout: dst.declared,
    commandBuffer: readCommandBuffer(fields.commandBuffer),
  };
  if (isBlitCommand(command)) {
    const regions = unshared(readBlitRegions(fields.regions, src.image, dst.image));
    return { ...common, command, regions, filter: filters.read(fields.filter, 'filter', 'NEAREST') };
  }
  const modeInfo = readModeInfo(fields.modeInfo, src.image);
  if (command === 'vkCmdBeginRendering') {
    const regions = unshared(readRenderArea(fields.regions, src.image, dst.image));
    return { ...common, command, regions, modeInfo: modeInfo ?? usualModes(src.image) };
  }
  const regions = unshared(readResolveRegions(fields.regions, src.image, dst.image));
  return { ...common, command, regions, ...(modeInfo && { modeInfo }) };
}
