import { parse } from 'node:path';
import { parseCase } from '../cases/parse.js';
import type { Case } from '../cases/types.js';
import { parseReport } from '../conformance/merge.js';
import { readJson } from '../support/json.js';
import { isRecord, readList, readString } from '../support/read.js';
import { badFile, MAX_JSON_FILE_BYTES, readWith } from './disk.js';

/** Reads one case, an array of cases, or the failures of a JSON report. A case with no name takes the file's. */
export async function readCaseFile(path: string): Promise<Case[]> {
  const { name } = parse(readString(path, 'path'));
  const named = (value: unknown, fallback: string): Case =>
    parseCase(isRecord(value) ? { name: fallback, ...value } : value);
  return await readWith(path, MAX_JSON_FILE_BYTES, (bytes) => {
    const value = readJson(bytes);
    const isReport = isRecord(value) && 'results' in value;
    const list = isReport ? parseReport(value).results.flatMap((result) => result.case ?? []) : value;
    if (!Array.isArray(list)) return [named(list, name)];
    if (list.length === 0) throw badFile('there is no case in it');
    let count = 0;
    return readList(list, '', (item) => named(item, `${name}/${count++}`));
  });
}
