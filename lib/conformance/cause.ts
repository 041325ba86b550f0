// Names the cause of a shrunk failure by what shrinking could not take away. Failures with one name form a group.
import { type Case, destinationOf, isBlitCase } from '../cases/types.js';
import { infoOf } from '../vulkan/formats.js';
import { AXES, layerCountOf } from '../vulkan/geometry.js';
import type { Format } from '../vulkan/names.js';
import { type Attempt, attempt, failsAlike } from './attempt.js';
import { convertImage, plainFormat } from './reshape.js';
import type { Subject } from './subject.js';

function formatKind(format: Format): string {
  const { numeric, compressed, isDepthStencil } = infoOf(format);
  if (isDepthStencil) return format;
  return compressed ? `${format.slice(0, 3)} ${numeric}` : numeric;
}

/** Whether the failure goes away when one image has a plain format. */
async function dependsOnFormat(subject: Subject, failure: Attempt, name: 'srcImage' | 'dstImage'): Promise<boolean> {
  const { one } = failure;
  const image = one[name];
  if (
    image === 'srcImage' ||
    one.dstImage === 'srcImage' ||
    infoOf(image.format).isDepthStencil ||
    failure.status === 'timeout'
  )
    return true;
  if (infoOf(destinationOf(one).format).chroma) return true;
  const plain = plainFormat(image.format);
  const format = image.format !== plain ? plain : (plain.replaceAll('32', '16') as Format);
  const changed = { ...one, [name]: convertImage(image, format) };
  const tried = await attempt(
    subject,
    isBlitCase(one) ? changed : { ...changed, dstImage: convertImage(one.dstImage, format) },
  );
  return !failsAlike(tried, failure);
}

function traitsOf(one: Case): string[] {
  const images = [one.srcImage, destinationOf(one)];
  const blits = isBlitCase(one) ? one.regions : [];
  const ends = one.regions.flatMap(({ srcSubresource, dstSubresource }) => [srcSubresource, dstSubresource]);
  const traits = {
    'one image': one.dstImage === 'srcImage',
    'several regions': one.regions.length > 1,
    '1D': images.some(({ imageType }) => imageType === '1D'),
    '3D': images.some(({ imageType }) => imageType === '3D'),
    'linear tiling': images.some(({ tiling }) => tiling === 'LINEAR'),
    layers:
      images.some(({ arrayLayers }) => arrayLayers > 1) || ends.some((end) => layerCountOf(end, one.srcImage) > 1),
    levels: ends.some(({ mipLevel }) => mipLevel > 0),
    mirrored: blits.some(({ srcOffsets, dstOffsets }) =>
      [srcOffsets, dstOffsets].some(([a, b]) => AXES.some(([axis]) => b[axis] < a[axis])),
    ),
  };
  return Object.entries(traits).flatMap(([name, isPresent]) => (isPresent ? [name] : []));
}

export async function causeOf(subject: Subject, failure: Attempt): Promise<string> {
  const { one, status, verdict } = failure;
  const kind = async (name: 'srcImage' | 'dstImage', format: Format): Promise<string> =>
    (await dependsOnFormat(subject, failure, name)) ? formatKind(format) : 'any';
  const from = await kind('srcImage', one.srcImage.format);
  const { format } = destinationOf(one);
  // A fault in reading the source may show only in a destination as exact as the plain one, which is then not to blame.
  const to = async (): Promise<string> =>
    from !== 'any' && format === plainFormat(format) ? 'any' : kind('dstImage', format);
  const what = isBlitCase(one)
    ? `${one.filter} ${one.command} from ${from} to ${await to()}`
    : `${one.command} of ${from}`;
  return [`${verdict?.reason ?? (status === 'fail' ? 'malformed' : status)}: ${what}`, ...traitsOf(one)].join(', ');
}
