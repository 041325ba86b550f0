export * from './core.js';
export { type DeviceInfo, listDevices } from './device/adapters.js';
export {
  type BlitImageInfo,
  CommandBuffer,
  type ResolveImageInfo,
  type TransitionOptions,
} from './device/command-buffer.js';
export type { LayerMessage } from './device/context.js';
export { type BlitOptions, Device, type ResolveOptions } from './device/device.js';
export { Image, type ReadOptions, type TransferOptions } from './device/image.js';
export { type DeviceOptions, openDevice } from './device/open.js';
export type { ResolvePath } from './device/resolve.js';
