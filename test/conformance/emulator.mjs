// A second emulator, which shares no arithmetic with the reference. Each step can be swapped, to plant a fault.
import { initialContents } from '../../dist/core.js';

const ARRAYS = {
  8: [Uint8Array, Int8Array],
  16: [Uint16Array, Int16Array],
  32: [Uint32Array, Int32Array, Float32Array],
};

function layoutOf(format) {
  const [, channels, kind] = /^((?:[RGBAD](?:8|16|32))+)_([US]NORM|[US]INT|SRGB|SFLOAT)$/.exec(format) ?? [];
  if (!kind) return undefined;
  const bits = Number(/\d+/.exec(channels)[0]);
  const isSigned = kind === 'SNORM' || kind === 'SINT';
  const Type = ARRAYS[bits][kind === 'SFLOAT' ? 2 : Number(isSigned)];
  const slots = channels.match(/\D/g).map((letter) => Math.max(0, 'RGBA'.indexOf(letter)));
  const top = 2 ** (bits - Number(isSigned)) - 1;
  return Type && { kind, Type, slots, top, bottom: isSigned ? -top - 1 : 0 };
}

export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
export const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

export const STEPS = {
  regions: (regions) => regions,
  layers: (count) => count,
  level: (level) => level,
  baseLayer: (layer) => layer,
  span: (from, to) => [Math.min(from, to), Math.max(from, to)],
  coordinate: (at, [src0, src1], [dst0, dst1]) => src0 + ((at + 0.5 - dst0) * (src1 - src0)) / (dst1 - dst0),
  isLinear: (filter) => filter === 'LINEAR',
  nearest: (u) => Math.floor(u),
  weight: (fraction) => fraction,
  edge: (index, size) => clamp(index, 0, size - 1),
  missingAlpha: () => 1,
  slots: (slots) => slots,
  fromSnorm: (code, top) => Math.max(-1, code / top),
  fromSrgb: (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4),
  toSrgb: (v) => (v <= 0.0031308 ? v * 12.92 : 1.055 * v ** (1 / 2.4) - 0.055),
  isSrgbSlot: (slot) => slot < 3,
  saturate: clamp,
  round: (code) => Math.round(code),
  integer: clamp,
  float: (value) => value,
  resolveOffset: (offset) => offset,
  SAMPLE_ZERO: (values) => values[0],
  AVERAGE: mean,
  MIN: (values) => Math.min(...values),
  MAX: (values) => Math.max(...values),
  integerSample: (values) => values[0],
  startWith: (contents) => contents,
};

function surfaceOf(steps, image, contents, level, sample = 0) {
  const { kind, Type, slots, top, bottom } = layoutOf(image.format);
  const size = ['width', 'height', 'depth'].map((side) => Math.max(1, image.extent[side] >> level));
  const { data } = contents.find((each) => each.mipLevel === level && each.sample === sample);
  const codes = new Type(data.buffer, data.byteOffset, data.length / Type.BYTES_PER_ELEMENT);
  const startOf = (layer, [x, y, z]) => (((layer * size[2] + z) * size[1] + y) * size[0] + x) * slots.length;
  const isSrgb = (slot) => kind === 'SRGB' && steps.isSrgbSlot(slot);
  function decode(code, slot) {
    if (kind === 'SNORM') return steps.fromSnorm(code, top);
    if (kind !== 'UNORM' && kind !== 'SRGB') return code;
    return isSrgb(slot) ? steps.fromSrgb(code / top) : code / top;
  }
  function encode(value, slot) {
    if (kind === 'SFLOAT') return steps.float(value);
    if (kind.endsWith('INT')) return steps.integer(value, bottom, top);
    const bounded = steps.saturate(value, kind === 'SNORM' ? -1 : 0, 1);
    const code = (isSrgb(slot) ? steps.toSrgb(bounded) : bounded) * top;
    return Math.abs(code - Math.round(code)) < 1e-7 ? Math.round(code) : steps.round(code);
  }
  return {
    size,
    get(layer, place) {
      const texel = [0, 0, 0, steps.missingAlpha()];
      for (const [at, slot] of slots.entries()) texel[slot] = decode(codes[startOf(layer, place) + at], slot);
      return texel;
    },
    set(layer, place, texel) {
      for (const [at, slot] of steps.slots(slots).entries())
        codes[startOf(layer, place) + at] = encode(texel[slot], slot);
    },
  };
}

function* placesIn([[x0, x1], [y0, y1], [z0, z1]]) {
  for (let z = z0; z < z1; z++) for (let y = y0; y < y1; y++) for (let x = x0; x < x1; x++) yield [x, y, z];
}

const AXES = ['x', 'y', 'z'];

function blitTexel(steps, { srcOffsets, dstOffsets }, filter, [src], layer, place) {
  const [xs, ys, zs] = AXES.map((axis, at) => {
    const [from, to] = [srcOffsets, dstOffsets].map((corners) => corners.map((corner) => corner[axis]));
    const u = steps.coordinate(place[at], from, to, axis);
    const tap = (index, weight) => [steps.edge(index, src.size[at], from), weight];
    if (!steps.isLinear(filter, axis)) return [tap(steps.nearest(u), 1)];
    const index = Math.floor(u - 0.5);
    const fraction = steps.weight(u - 0.5 - index);
    return [tap(index, 1 - fraction), tap(index + 1, fraction)].filter(([, weight]) => weight > 0);
  });
  const sum = [-0, -0, -0, -0];
  for (const [z, c] of zs)
    for (const [y, b] of ys)
      for (const [x, a] of xs)
        for (const [slot, value] of src.get(layer, [x, y, z]).entries()) sum[slot] += value * a * b * c;
  return sum;
}

function resolveTexel(steps, { srcOffset, dstOffset }, mode, samples, layer, place) {
  const from = AXES.map((axis, at) => place[at] - dstOffset[axis] + steps.resolveOffset(srcOffset[axis]));
  const texels = samples.map((sample) => sample.get(layer, from));
  return [0, 1, 2, 3].map((slot) => steps[mode](texels.map((texel) => texel[slot])));
}

function run(steps, { srcImage, dstImage: given, regions, filter, modeInfo }) {
  const dstImage = given === 'srcImage' ? srcImage : given;
  const [source, result] = [initialContents(srcImage), steps.startWith(initialContents(dstImage))];
  const mode = modeInfo?.resolveMode ?? (srcImage.format.endsWith('INT') ? 'integerSample' : 'AVERAGE');
  if (mode === 'NONE') return result;
  for (const region of steps.regions(regions)) {
    const { srcSubresource: from, dstSubresource: to, dstOffsets, dstOffset, extent } = region;
    const samples = Array.from({ length: srcImage.samples }, (_, sample) =>
      surfaceOf(steps, srcImage, source, steps.level(from.mipLevel), sample),
    );
    const dst = surfaceOf(steps, dstImage, result, to.mipLevel);
    const box = AXES.map((axis, at) =>
      filter
        ? steps.span(dstOffsets[0][axis], dstOffsets[1][axis], axis, dst.size[at])
        : [dstOffset[axis], dstOffset[axis] + Object.values(extent)[at]],
    );
    const count = typeof from.layerCount === 'number' ? from.layerCount : srcImage.arrayLayers - from.baseArrayLayer;
    for (let layer = 0; layer < steps.layers(count); layer++) {
      for (const place of placesIn(box)) {
        const texel = (filter ? blitTexel : resolveTexel)(
          steps,
          region,
          filter ?? mode,
          samples,
          steps.baseLayer(from.baseArrayLayer) + layer,
          place,
        );
        dst.set(to.baseArrayLayer + layer, place, texel);
      }
    }
  }
  return result;
}

const mixesLayersAndSlices = ({ srcImage, dstImage, regions }) =>
  [srcImage, dstImage].some(({ imageType }) => imageType === '3D') &&
  regions.some((region) => region.srcSubresource.layerCount !== region.dstSubresource.layerCount);

export const emulatorWith = (changes = {}) => ({
  name: 'second opinion',
  supports: (one) =>
    [one.srcImage, one.dstImage].every((image) => image === 'srcImage' || layoutOf(image.format)) &&
    !one.filter?.startsWith('CUBIC') &&
    !one.modeInfo?.flags.length &&
    !mixesLayersAndSlices(one),
  run: (one) => run({ ...STEPS, ...changes }, one),
});
