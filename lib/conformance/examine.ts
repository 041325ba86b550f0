// All that is done for one case: run, compare, run again, shrink and name the cause.
import { caseToJson, contentsToJson } from '../cases/stringify.js';
import { type Case, destinationOf } from '../cases/types.js';
import { type AspectLayout, aspectLayout } from '../vulkan/formats.js';
import { type Attempt, attempt, failsAlike } from './attempt.js';
import { causeOf } from './cause.js';
import { type Comparison, isFailure, type Result } from './results.js';
import { shrink } from './shrink.js';
import type { Subject } from './subject.js';

export interface Examiner {
  readonly subject: Subject;
  readonly against: Subject | undefined;
  readonly strict: boolean;
  isStopped(): boolean;
}

const MISMATCHES_KEPT = 4;

function compare(ours: Attempt, theirs: Attempt): Comparison | undefined {
  if (theirs.status === 'unsupported') return undefined;
  let differingBytes = 0;
  ours.contents?.forEach(({ aspect, data }, index) => {
    const other = theirs.contents?.[index].data;
    const hasPadding = (aspectLayout(destinationOf(ours.one).format, aspect) as AspectLayout).components[0].bits === 24;
    for (let at = 0; other && at < data.length; at++)
      if (data[at] !== other[at] && !(hasPadding && at % 4 === 3)) differingBytes++;
  });
  if (differingBytes === 0 && ours.status === theirs.status) return undefined;
  return {
    status: theirs.status,
    differingBytes,
    bothLawful: !isFailure(ours.status, false) && !isFailure(theirs.status, false),
  };
}

export async function examine({ subject, against, strict, isStopped }: Examiner, one: Case): Promise<Result> {
  const first = await attempt(subject, one);
  const { status, message } = first;
  const comparison = against && status !== 'unsupported' ? compare(first, await attempt(against, one)) : undefined;
  const result: Result = {
    name: one.name,
    status,
    command: one.command,
    srcFormat: one.srcImage.format,
    dstFormat: destinationOf(one).format,
    ...(status !== 'pass' && { message }),
    ...(comparison && { against: comparison }),
  };
  if (!isFailure(status, strict)) return result;
  const isFirm = failsAlike(await attempt(subject, one), first);
  const smallest = isFirm ? await shrink(subject, first, isStopped) : first;
  const { verdict, contents } = smallest;
  return {
    ...result,
    flaky: !isFirm,
    cause: isFirm ? await causeOf(subject, smallest) : `flaky ${status}`,
    case: caseToJson(smallest.one),
    ...(verdict && { verdict: { ...verdict, mismatches: verdict.mismatches.slice(0, MISMATCHES_KEPT) } }),
    ...(contents && { actual: contentsToJson(contents) }),
  };
}
