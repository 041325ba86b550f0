// Asks whether results are lawful. No driver is needed.
import { judge, reference } from 'vkblit/core';

const upscale = {
  command: 'vkCmdBlitImage',
  srcImage: { format: 'R8_UNORM', extent: { width: 2 }, contents: [{ data: [0, 255] }] },
  dstImage: { format: 'R8_UNORM', extent: { width: 4 } },
  filter: 'LINEAR',
};

console.log('The reference gives', ...reference(upscale)[0].data);
for (const data of [
  [0, 63, 192, 255],
  [0, 85, 170, 255],
]) {
  const { status, message } = judge(upscale, [{ data }]);
  console.log(`${data.join(' ')}: ${status}, ${message}`);
}
