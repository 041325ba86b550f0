import { initialContents } from '../cases/contents.js';
import { parseCase } from '../cases/parse.js';
import { type CaseInput, type Content, destinationOf } from '../cases/types.js';
import { type Capabilities, readCapabilities } from '../vulkan/capabilities.js';
import { idealDevice } from '../vulkan/ideal-device.js';
import { forEachRow, jobsOf } from './jobs.js';
import { rowsOf } from './rows.js';
import { checkComputable, Scene } from './scene.js';

export const capabilitiesOrIdeal = (capabilities: unknown): Capabilities =>
  capabilities === undefined ? idealDevice() : readCapabilities(capabilities, 'capabilities');

/**
 * Runs a case in software: the spec's equations in double precision, then rounding to nearest.
 * @param capabilities Matters only to EXTERNAL_FORMAT_DOWNSAMPLE, for where chroma sits.
 */
export function reference(input: CaseInput, capabilities?: Capabilities): Content[] {
  const one = parseCase(input);
  checkComputable(one);
  const dst = destinationOf(one);
  const contents = initialContents(dst);
  const scene = new Scene(one, []);
  for (const job of jobsOf(one, capabilitiesOrIdeal(capabilities))) {
    const content = contents.find(
      ({ mipLevel, aspect }) => mipLevel === job.dstLevel && aspect === job.dstAspect,
    ) as Content;
    const target = scene.surface(dst, content);
    const rowAt = rowsOf(scene, job);
    const { start, count } = job.axes[0];
    forEachRow(job, (layer, z, y) => {
      const index = target.indexOf(job.dstLayer + layer, z, y, start);
      target.codec.encode(rowAt(layer, z, y), count, target.data, index * target.codec.texelBytes);
    });
  }
  return contents;
}
