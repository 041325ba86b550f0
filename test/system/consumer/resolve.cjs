// Resolves four samples with whichever copy of the package it is given.
module.exports = async ({ openDevice }) => {
  const device = await openDevice({ driver: 'lavapipe' });
  const shape = { format: 'R8_UNORM', extent: { width: 1 } };
  const [src, dst] = [device.createImage({ ...shape, samples: 4 }), device.createImage(shape)];
  await Promise.all([0, 40, 80, 120].map((value, sample) => src.write(Uint8Array.of(value), { sample })));
  await device.resolve(src, dst);
  console.log(...(await dst.read()));
};
