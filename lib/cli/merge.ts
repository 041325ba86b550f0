import type { Command } from 'commander';
import { applyBaseline } from '../conformance/baseline.js';
import { mergeReports, parseReport } from '../conformance/merge.js';
import { MAX_JSON_FILE_BYTES, readWith } from '../files/disk.js';
import { withExamples } from './options.js';
import { addReportOptions, finishReports, prepareReports, type ReportFlags } from './reporting.js';

async function mergeFiles(files: string[], flags: ReportFlags): Promise<void> {
  const baseline = await prepareReports(flags);
  const report = mergeReports(await Promise.all(files.map((file) => readWith(file, MAX_JSON_FILE_BYTES, parseReport))));
  await finishReports(baseline ? applyBaseline(report, baseline) : report, flags, baseline);
}

export function addMerge(program: Command): void {
  const command = program
    .command('merge')
    .description('join the JSON reports of a sharded run')
    .argument('<reports...>', 'one for each shard');
  withExamples(addReportOptions(command), 'merge shard-*.json --html report.html').action(mergeFiles);
}
