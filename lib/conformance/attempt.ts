import type { Case, Content } from '../cases/types.js';
import { judge } from '../reference/judge.js';
import { checkComputable } from '../reference/scene.js';
import type { Verdict } from '../reference/verdict.js';
import { messageOf } from '../support/errors.js';
import type { Subject } from './subject.js';

export const STATUSES = ['pass', 'warn', 'fail', 'unsupported', 'crash', 'timeout'] as const;
export type Status = (typeof STATUSES)[number];

/** One case run once, and judged. */
export interface Attempt {
  readonly one: Case;
  readonly status: Status;
  readonly message: string;
  readonly verdict?: Verdict;
  readonly contents?: Content[];
}

export async function attempt(subject: Subject, one: Case): Promise<Attempt> {
  try {
    checkComputable(one);
  } catch (error) {
    return { one, status: 'unsupported', message: messageOf(error) };
  }
  const outcome = await subject.run(one);
  if (outcome.kind !== 'contents')
    return { one, status: outcome.kind === 'malformed' ? 'fail' : outcome.kind, message: outcome.message };
  const verdict = judge(one, outcome.contents, subject.capabilities);
  return { one, status: verdict.status, message: verdict.message, verdict, contents: outcome.contents };
}

export const failsAlike = (a: Attempt, b: Attempt): boolean =>
  a.status === b.status && a.verdict?.reason === b.verdict?.reason;
