import { type Command, Option } from 'commander';
import type { Case } from '../cases/types.js';
import { contextOf } from '../device/device.js';
import { readCaseFile } from '../files/case-files.js';
import { MAX_JSON_FILE_BYTES, readWith } from '../files/disk.js';
import { estimateImageLimits } from '../validation/image.js';
import type { Violation } from '../validation/report.js';
import { violationsOf } from '../validation/validate.js';
import type { Capabilities } from '../vulkan/capabilities.js';
import { parseProfile } from '../vulkan/profile.js';
import { type DriverFlags, driverOption, withDevice, withExamples } from './options.js';
import { block, EXIT, inline, print, printJson } from './output.js';

interface ValidateFlags extends DriverFlags {
  profile?: string;
  profileName?: string;
  json?: boolean;
}

export async function readCases(files: readonly string[]): Promise<{ file: string; one: Case }[]> {
  const cases = [];
  for (const file of files) for (const one of await readCaseFile(file)) cases.push({ file, one });
  return cases;
}

export function printViolations(violations: readonly Violation[]): void {
  for (const { path, message, vuid } of violations) print(`  ${block(`${path}: ${message}`)}\n    ${vuid}`);
}

async function validateFiles(files: string[], flags: ValidateFlags): Promise<void> {
  const cases = await readCases(files);
  function check(capabilities: Capabilities, limitsOf: typeof estimateImageLimits): void {
    const results = cases.map(({ file, one }) => ({
      file,
      name: one.name,
      violations: violationsOf(one, capabilities, limitsOf),
    }));
    if (results.some(({ violations }) => violations.length > 0)) process.exitCode = EXIT.found;
    if (flags.json) printJson({ version: 1, device: capabilities.deviceName, results });
    for (const { file, name, violations } of flags.json ? [] : results) {
      print(
        inline(
          `${file}: ${name}: ${violations.length === 0 ? 'valid' : `${violations.length} violation(s)`} on ${capabilities.deviceName}`,
        ),
      );
      printViolations(violations);
    }
  }
  if (flags.profile !== undefined) {
    check(
      await readWith(flags.profile, MAX_JSON_FILE_BYTES, (bytes) => parseProfile(bytes, { name: flags.profileName })),
      estimateImageLimits,
    );
    return;
  }
  await withDevice(flags, async (device) => {
    const { images } = contextOf(device);
    check(device.capabilities, (image, capabilities) =>
      images.refusal(image) ? estimateImageLimits(image, capabilities) : images.limitsOf(image),
    );
  });
}

export function addValidate(program: Command): void {
  const command = program
    .command('validate')
    .description('check cases against every valid-usage rule, for a device or a profile')
    .argument('<cases...>', 'case files')
    .addOption(
      new Option(
        '--profile <file>',
        'Vulkan Profiles JSON, as `vulkaninfo --json` writes it; needs no Vulkan',
      ).conflicts('driver'),
    )
    .option('--profile-name <name>', 'which profile, for a file that has several')
    .option('--json', 'print JSON')
    .addOption(driverOption());
  withExamples(command, 'validate upscale.json --profile phone.json').action(validateFiles);
}
