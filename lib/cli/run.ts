import { type Command, Option } from 'commander';
import { contentsToJson } from '../cases/stringify.js';
import type { Case } from '../cases/types.js';
import { type Attempt, attempt } from '../conformance/attempt.js';
import { openSubject } from '../conformance/child-subject.js';
import { isFailure } from '../conformance/results.js';
import type { Subject } from '../conformance/subject.js';
import { showMismatch } from '../reference/verdict.js';
import type { Violation } from '../validation/report.js';
import { violationsOf } from '../validation/validate.js';
import { idealDevice } from '../vulkan/ideal-device.js';
import { type DriverFlags, driverOption, wholeNumber, withExamples } from './options.js';
import { block, EXIT, inline, print, printJson } from './output.js';
import { printViolations, readCases } from './validate.js';

export interface SubjectFlags extends DriverFlags {
  emulator?: string;
  strict?: boolean;
  timeout: number;
}

export function addSubjectOptions(command: Command): Command {
  return command
    .addOption(driverOption())
    .addOption(
      new Option(
        '--emulator <module>',
        'test a JavaScript module in place of a driver; `reference` is our own',
      ).conflicts('driver'),
    )
    .option('--strict', 'make warn a failure')
    .option('--timeout <seconds>', 'for one case', wholeNumber('--timeout', 1, 86_400), 20);
}

type Replay = Omit<Attempt, 'status'> & { status: Attempt['status'] | 'invalid'; violations: Violation[] };

async function replay(subject: Subject, one: Case): Promise<Replay> {
  const tried = await attempt(subject, one);
  const violations = tried.status === 'unsupported' ? violationsOf(one, subject.capabilities ?? idealDevice()) : [];
  if (violations.length === 0) return { ...tried, violations };
  return { one, status: 'invalid', message: `${violations.length} violation(s) on ${subject.name}`, violations };
}

async function runFiles(files: string[], flags: SubjectFlags & { json?: boolean }): Promise<void> {
  const cases = await readCases(files);
  // In a child process, because the case being replayed may be one that crashes the driver.
  const subject = await openSubject(
    flags.emulator === undefined ? { driver: flags.driver } : { emulator: flags.emulator },
    flags.timeout * 1000,
  );
  const replays: Replay[] = [];
  try {
    for (const { one } of cases) replays.push(await replay(subject, one));
  } finally {
    await subject.close();
  }
  if (replays.some(({ status }) => status === 'unsupported')) process.exitCode = EXIT.couldNotRun;
  if (replays.some(({ status }) => status === 'invalid' || isFailure(status, flags.strict ?? false)))
    process.exitCode = EXIT.found;
  if (flags.json) {
    const results = replays.map(({ one, contents, ...rest }) => ({
      name: one.name,
      ...rest,
      contents: contents && contentsToJson(contents),
    }));
    return printJson({ version: 1, subject: subject.name, results });
  }
  print(inline(subject.name));
  for (const { one, status, message, verdict, violations } of replays) {
    print(`${status}  ${inline(one.name)}: ${block(message)}`);
    for (const mismatch of verdict?.mismatches.slice(1, 5) ?? []) print(`  ${showMismatch(mismatch)}`);
    printViolations(violations);
  }
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('run cases and judge the results')
    .argument('<cases...>', 'case files, or a JSON report for its failures');
  withExamples(
    addSubjectOptions(command).option('--json', 'print JSON, with the destination'),
    'run failure.json --driver lavapipe',
  ).action(runFiles);
}
