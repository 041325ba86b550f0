// Draws a picture with four samples for each pixel, resolves it, and enlarges it with a blit.
import { mkdir } from 'node:fs/promises';
import { downloadPicture, openDevice, writeImageFile } from 'vkblit';

const [width, height] = [96, 96];
const SAMPLE_POSITIONS = [
  [0.375, 0.125],
  [0.875, 0.375],
  [0.125, 0.625],
  [0.625, 0.875],
];

function colorAt(x, y) {
  const [radius, angle] = [Math.hypot(x - width / 2, y - height / 2), Math.atan2(y - height / 2, x - width / 2)];
  if (Math.abs(radius - 42) < 1.2) return [255, 255, 255, 255];
  if (radius > 38 || Math.sin(angle * 9 + radius / 14) < 0) return [20, 24, 44, 255];
  return [0, 2.1, 4.2].map((phase) => 165 + 90 * Math.cos(angle + phase)).concat(255);
}

function draw([dx, dy]) {
  const pixels = new Uint8Array(width * height * 4);
  for (let at = 0; at < width * height; at++)
    pixels.set(colorAt((at % width) + dx, Math.floor(at / width) + dy), at * 4);
  return pixels;
}

const device = await openDevice({ driver: process.argv[2] });
console.log(`Driver: ${device.info.name}`);

const format = 'R8G8B8A8_SRGB';
const samples = device.createImage({ format, extent: { width, height }, samples: 4 });
await Promise.all(SAMPLE_POSITIONS.map((position, sample) => samples.write(draw(position), { sample })));

// Sample 0 alone goes on the left and the average on the right, each at four times the size.
const resolved = device.createImage({ format, extent: { width, height } });
const scaled = device.createImage({ format, extent: { width: width * 8, height: height * 4 } });
for (const [half, mode] of ['SAMPLE_ZERO', 'AVERAGE'].entries()) {
  await device.resolve(samples, resolved, { mode });
  const dstOffsets = [
    { x: half * width * 4, y: 0 },
    { x: (half + 1) * width * 4, y: height * 4 },
  ];
  await device.blit(resolved, scaled, { regions: [{ dstOffsets }] });
}

await mkdir('out', { recursive: true });
for (const [name, image] of Object.entries({ resolved, scaled })) {
  await writeImageFile(`out/${name}.png`, await downloadPicture(image));
  console.log(`Wrote out/${name}.png`);
}
await device.close();
