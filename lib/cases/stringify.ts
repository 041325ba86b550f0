import { toHex } from '../support/bytes.js';
import { parseCase } from './parse.js';
import type { Case, CaseImage, CaseImageInput, CaseInput, Content, ContentInput } from './types.js';

export const contentsToJson = (contents: readonly Content[]): ContentInput[] =>
  contents.map((content) => ({ ...content, data: toHex(content.data) }));

const imageToJson = (image: CaseImage): CaseImageInput => ({ ...image, contents: contentsToJson(image.contents) });

export function caseToJson(one: Case): CaseInput {
  const dstImage = one.dstImage === 'srcImage' ? one.dstImage : imageToJson(one.dstImage);
  return { ...one, srcImage: imageToJson(one.srcImage), dstImage };
}

/** The text of a case file: one line for each field, with data as hex. */
export function stringifyCase(input: CaseInput): string {
  const fields = Object.entries(caseToJson(parseCase(input)));
  return `{\n${fields.map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`).join(',\n')}\n}\n`;
}
