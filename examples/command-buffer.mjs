// Vulkan's own shape, a refused call, and the device's own clock.
import { decodeTexels, openDevice } from 'vkblit';

const device = await openDevice();
const src = device.createImage({ format: 'R16G16B16A16_SFLOAT', extent: { width: 64, height: 64 } });
const dst = device.createImage({ format: 'R8G8B8A8_UNORM', extent: { width: 16, height: 16 } });

const commands = device.createCommandBuffer();
commands.transition(src, 'TRANSFER_DST_OPTIMAL');
commands.clearColorImage(src, 'TRANSFER_DST_OPTIMAL', [1, 0.2, 0, 1]);
commands.transition(src, 'TRANSFER_SRC_OPTIMAL');
commands.transition(dst, 'TRANSFER_DST_OPTIMAL');

try {
  commands.blitImage2({ srcImage: src, dstImage: dst, regions: [{ dstOffsets: [{ x: 0 }, { x: 17, y: 16 }] }] });
} catch (error) {
  console.log(error.message);
}

// The refused call recorded nothing, so the command buffer is still good.
commands.blitImage(src, 'TRANSFER_SRC_OPTIMAL', dst, 'TRANSFER_DST_OPTIMAL', [{}], 'LINEAR');
console.log(`${(await device.time(commands)).toFixed(2)} ms on ${device.info.name}`);
console.log('First texel:', ...decodeTexels(dst.format, await dst.read()).subarray(0, 4));
await device.close();
