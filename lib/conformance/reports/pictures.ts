// The four pictures of a failure, as plain data for the page.
import { parseCase } from '../../cases/parse.js';
import { destinationOf } from '../../cases/types.js';
import { gradeLevels, readResult } from '../../reference/judge.js';
import { reference } from '../../reference/reference.js';
import { Scene, type Surface } from '../../reference/scene.js';
import type { TexelPlace, Value } from '../../reference/verdict.js';
import { clamp, linearToSrgb } from '../../texels/scalars.js';
import { infoOf } from '../../vulkan/formats.js';
import { idealDevice } from '../../vulkan/ideal-device.js';
import type { Result } from '../results.js';

export interface Cell {
  readonly color: string;
  readonly text: string;
}

export interface Tile {
  readonly title: string;
  readonly columns: number;
  readonly cells: readonly Cell[];
}

const WINDOW = 16;

const short = (value: Value): string =>
  typeof value === 'number' && !Number.isInteger(value) ? String(Number(value.toPrecision(6))) : String(value);

/** The texels around a place, row by row. */
function windowOf({ extent }: Surface, place: TexelPlace): { columns: number; places: [number, number][] } {
  const [xs, ys] = [
    [place.x, extent.width],
    [place.y, extent.height],
  ].map(([centre, size]) => {
    const start = clamp(centre - WINDOW / 2, 0, Math.max(0, size - WINDOW));
    return Array.from({ length: Math.min(WINDOW, size) }, (_, at) => start + at);
  });
  return { columns: xs.length, places: ys.flatMap((y) => xs.map((x): [number, number] => [x, y])) };
}

function colorOf(values: Float64Array, { codec }: Surface): string {
  const [{ numeric, channel, scalar }] = codec.fields;
  const range = /INT|SCALED/.test(numeric) ? Math.min(255, scalar?.highestRung ?? 255) : 1;
  const shown = 'DS'.includes(channel) ? [values[0], values[0], values[0]] : [...values.subarray(0, 3)];
  const isLinearLight = codec.fields.some((field) => field.numeric === 'SRGB');
  return `rgb(${shown.map((value) => Math.round(255 * clamp(isLinearLight ? linearToSrgb(value) : value / range, 0, 1))).join(' ')})`;
}

export function picturesOf(result: Result, subTexelPrecisionBits: number): Tile[] {
  const mismatch = result.verdict?.mismatches[0];
  if (!mismatch || !result.actual) return [];
  const one = parseCase(result.case);
  const { texel, aspect } = mismatch;
  const actual = readResult(one, result.actual);
  const scene = new Scene(one, actual);
  const index = actual.findIndex((content) => content.mipLevel === texel.mipLevel && content.aspect === aspect);
  const [expected, got] = [reference(one), actual].map((contents) =>
    scene.surface(destinationOf(one), contents[index]),
  );
  const ideal = idealDevice();
  const { grades } = gradeLevels(one, actual, { ...ideal, limits: { ...ideal.limits, subTexelPrecisionBits } })[index];

  function read(surface: Surface, place: TexelPlace, [x, y]: [number, number]): Float64Array {
    const values = new Float64Array(4);
    surface.read(surface.indexOf(place.layer, place.z, y, x), 1, values);
    return values;
  }
  const listed = ({ codec }: Surface, text: (slot: number) => string): string =>
    [...codec.fields]
      .sort((a, b) => a.slot - b.slot)
      .map(({ channel, slot }) => `${channel} ${text(slot)}`)
      .join('  ');
  function tile(title: string, surface: Surface, place: TexelPlace, cell?: (at: [number, number]) => Cell): Tile {
    const { columns, places } = windowOf(surface, place);
    const plain = (at: [number, number]): Cell => {
      const values = read(surface, place, at);
      return { color: colorOf(values, surface), text: listed(surface, (slot) => short(scene.show(values[slot]))) };
    };
    const cells = places.map((at) => {
      const { color, text } = (cell ?? plain)(at);
      return { color, text: `(${at.join(', ')})  ${text}` };
    });
    return { title, columns, cells };
  }
  function difference(at: [number, number]): Cell {
    const [before, after] = [read(expected, texel, at), read(got, texel, at)];
    const isSame = before.every((value, slot) => Object.is(value + 0, after[slot] + 0));
    const isWrong = grades[got.indexOf(texel.layer, texel.z, at[1], at[0])] > 0;
    const gaps = listed(got, (slot) => short(Number(scene.show(after[slot])) - Number(scene.show(before[slot]))));
    if (isWrong) return { color: '#e5484d', text: `not permitted  ${gaps}` };
    return isSame ? { color: '#202428', text: 'equal' } : { color: '#5b7fa6', text: `lawful  ${gaps}` };
  }

  const { mipLevel, baseArrayLayer: layer } = one.regions[0].srcSubresource;
  const from = mismatch.sources[0] ?? { mipLevel, layer, x: 0, y: 0, z: 0 };
  const { samples, format } = one.srcImage;
  const srcAspect = infoOf(format).isDepthStencil ? aspect : 'COLOR';
  const sources = Array.from({ length: Math.min(samples, 8) }, (_, sample) =>
    tile(samples > 1 ? `Source, sample ${sample}` : 'Source', scene.source(from.mipLevel, srcAspect, sample), from),
  );
  return [
    ...sources,
    tile('Expected', expected, texel),
    tile('Actual', got, texel),
    tile('Difference', got, texel, difference),
  ];
}
