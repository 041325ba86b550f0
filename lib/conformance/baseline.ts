import { checkVersion, readJson } from '../support/json.js';
import { expected, readChoice, readFields, readRecord, readString, readUint32 } from '../support/read.js';
import { isFailure, type Report, type Result, type Run, summarize } from './results.js';

const EXPECTED = ['fail', 'warn', 'crash', 'timeout', 'flaky'] as const;

/** Known failures. A `flaky` case may do anything. */
export interface Baseline {
  readonly version: 1;
  readonly subject: string;
  readonly seed: number;
  readonly failures: Readonly<Record<string, (typeof EXPECTED)[number]>>;
}

/** Takes an object, JSON text or the bytes of a file. */
export function parseBaseline(objectOrText: unknown): Baseline {
  const root = readRecord(readJson(objectOrText), 'baseline');
  checkVersion(root.version, 'baseline', 1);
  const { subject, seed, failures } = readFields(root, ['version', 'subject', 'seed', 'failures']);
  const entries = Object.entries(readRecord(failures, 'failures')).map(([name, status]) => [
    name,
    readChoice(status, `failures.${name}`, EXPECTED),
  ]);
  return {
    version: 1,
    subject: readString(subject, 'subject', ''),
    seed: readUint32(seed, 'seed', 0),
    failures: Object.fromEntries(entries),
  };
}

export function checkSeed(baseline: Baseline | undefined, seed: number): void {
  if (baseline && baseline.seed !== seed)
    throw expected('seed', `${baseline.seed}, which the baseline was made with`, seed);
}

export function withBaseline({ baseline: _, ...result }: Result, baseline: Baseline, strict: boolean): Result {
  const listed = Object.hasOwn(baseline.failures, result.name) ? baseline.failures[result.name] : undefined;
  if (listed === undefined || (listed === 'warn' && !strict)) return result;
  if (isFailure(result.status, strict))
    return listed === 'flaky' || listed === result.status ? { ...result, baseline: 'known' } : result;
  return listed === 'flaky' ? result : { ...result, baseline: 'fixed' };
}

export function applyBaseline(run: Run, baseline: Baseline): Report {
  checkSeed(baseline, run.seed);
  return summarize({ ...run, results: run.results.map((result) => withBaseline(result, baseline, run.strict)) });
}

/** The baseline that a report passes. Entries of `previous` for cases that did not run are kept. */
export function baselineOf({ subject, seed, strict, results }: Report, previous?: Baseline): Baseline {
  const failures = new Map(Object.entries(previous?.failures ?? {}));
  for (const { name, status, flaky } of results) {
    const old = failures.get(name);
    if (old === 'flaky' || (old === 'warn' && status === 'warn')) continue;
    if (isFailure(status, strict)) failures.set(name, flaky ? 'flaky' : (status as (typeof EXPECTED)[number]));
    else failures.delete(name);
  }
  return {
    version: 1,
    subject,
    seed,
    failures: Object.fromEntries([...failures].sort(([a], [b]) => (a < b ? -1 : 1))),
  };
}
