import { parseCase } from '../cases/parse.js';
import { readContents } from '../cases/read-contents.js';
import { type Case, type CaseInput, type Content, type ContentInput, destinationOf } from '../cases/types.js';
import { ArgumentError } from '../support/errors.js';
import { readInteger } from '../support/read.js';
import type { Capabilities } from '../vulkan/capabilities.js';
import { infoOf } from '../vulkan/formats.js';
import { jobsOf } from './jobs.js';
import { LevelJudge } from './level-judge.js';
import { capabilitiesOrIdeal } from './reference.js';
import { checkComputable, Scene } from './scene.js';
import { GRADES, type Mismatch, REASONS, type Reason, showMismatch, type TexelPlace, type Verdict } from './verdict.js';

const MISMATCHES_LISTED = 16;

/** The whole destination, in the order of `reference`. */
export function readResult(one: Case, value: unknown): Content[] {
  const dst = destinationOf(one);
  const contents = readContents(value, 'contents', dst);
  return Array.from({ length: dst.mipLevels }, (_, mipLevel) =>
    infoOf(dst.format).aspects.map(({ aspect }) => {
      const found = contents.find((content) => content.mipLevel === mipLevel && content.aspect === aspect);
      if (!found)
        throw new ArgumentError(
          'contents',
          `level ${mipLevel}, aspect ${aspect} is missing; give the whole destination`,
        );
      return found;
    }),
  ).flat();
}

function boundsOf(levels: readonly LevelJudge[], leastGrade: number): Pick<Verdict, 'count' | 'boundingBox'> {
  const min = { mipLevel: Infinity, layer: Infinity, x: Infinity, y: Infinity, z: Infinity };
  const max = { mipLevel: 0, layer: 0, x: 0, y: 0, z: 0 };
  const widen = (bound: typeof min, { mipLevel, layer, x, y, z }: TexelPlace, pick: typeof Math.min): void => {
    bound.mipLevel = pick(bound.mipLevel, mipLevel);
    bound.layer = pick(bound.layer, layer);
    bound.x = pick(bound.x, x);
    bound.y = pick(bound.y, y);
    bound.z = pick(bound.z, z);
  };
  let count = 0;
  for (const level of levels) {
    const { grades } = level;
    for (let index = 0; index < grades.length; index++) {
      if (grades[index] < leastGrade) continue;
      count++;
      const place = level.placeOf(index);
      widen(min, place, Math.min);
      widen(max, place, Math.max);
    }
  }
  return { count, boundingBox: { min, max } };
}

/** Every level's grades, in the order of `readResult`. */
export function gradeLevels(
  one: Case,
  contents: readonly Content[],
  capabilities: Capabilities,
  isThorough = false,
): LevelJudge[] {
  const bits = readInteger(
    capabilities.limits.subTexelPrecisionBits,
    'capabilities.limits.subTexelPrecisionBits',
    1,
    32,
  );
  const scene = new Scene(one, contents);
  const jobs = jobsOf(one, capabilities);
  return contents.map((content) => {
    const own = jobs.filter(({ dstLevel, dstAspect }) => dstLevel === content.mipLevel && dstAspect === content.aspect);
    return new LevelJudge(scene, content, own, bits, isThorough);
  });
}

export function verdictOf(levels: readonly LevelJudge[]): Verdict {
  const worst = GRADES.findLastIndex((_, grade) => grade === 0 || levels.some(({ grades }) => grades.includes(grade)));
  if (worst === 0) return { status: 'pass', message: 'every texel is permitted', count: 0, mismatches: [] };
  const reason = GRADES[worst] as Reason;
  const { status, text } = REASONS[reason];
  const leastGrade = GRADES.findIndex((each) => each && REASONS[each].status === status);
  const mismatches: Mismatch[] = [];
  for (let grade = worst; grade >= leastGrade; grade--) {
    for (const level of levels) {
      let index = level.grades.indexOf(grade);
      for (; index >= 0 && mismatches.length < MISMATCHES_LISTED; index = level.grades.indexOf(grade, index + 1)) {
        mismatches.push(level.explain(index));
      }
    }
  }
  const bounds = boundsOf(levels, leastGrade);
  return {
    status,
    message: `${text} (${bounds.count} texel(s)): ${showMismatch(mismatches[0])}`,
    reason,
    ...bounds,
    mismatches,
  };
}

/**
 * Says whether a result is one that Vulkan permits.
 * @param capabilities Gives `subTexelPrecisionBits`; the default is 8, the least that Vulkan 1.4 allows.
 */
export function judge(input: CaseInput, contents: readonly ContentInput[], capabilities?: Capabilities): Verdict {
  const one = parseCase(input);
  checkComputable(one);
  return verdictOf(gradeLevels(one, readResult(one, contents), capabilitiesOrIdeal(capabilities)));
}
