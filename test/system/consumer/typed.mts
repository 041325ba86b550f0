import { conform, type Device, openDevice, ValidationError, type Violation } from 'vkblit';
import { judge, parseCase, reference } from 'vkblit/core';

const device: Device = await openDevice({ driver: 'lavapipe' });
const shape = { format: 'R8G8B8A8_UNORM', extent: { width: 256, height: 256 } } as const;
using src = device.createImage(shape);
export const pixels: Uint8Array = await src.read();

const one = parseCase({ command: 'vkCmdBlitImage', srcImage: shape, dstImage: shape });
export const status: 'pass' | 'warn' | 'fail' = judge(one, reference(one), device.capabilities).status;
export const { ok } = await conform({ emulator: { name: 'mine', run: reference } });
export const violationsOf = (error: unknown): readonly Violation[] =>
  error instanceof ValidationError ? error.violations : [];

// @ts-expect-error: there is no such format
device.createImage({ ...shape, format: 'RGBA8' });
// @ts-expect-error: nor such a filter
await device.blit(src, src, { filter: 'BILINEAR' });
