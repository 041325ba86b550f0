import type { Command } from 'commander';
import { explain } from '../validation/catalogue/index.js';
import { withExamples } from './options.js';
import { print } from './output.js';

const STATUS = {
  checked: 'Checked.',
  alias: 'An alias of checked rules.',
  unreachable: 'Cannot be broken through vkblit.',
};

function explainRule(vuid: string): void {
  const entries = explain(vuid).map(({ vuid: id, status, summary, aliases, url }) => {
    const related = aliases.map((alias) => `${status === 'alias' ? 'Now' : 'Formerly'} ${alias}`);
    return [id, summary, STATUS[status], ...related, url].join('\n  ');
  });
  print(entries.join('\n\n'));
}

export function addExplain(program: Command): void {
  const command = program
    .command('explain')
    .description('say what a valid-usage rule means')
    .argument('<vuid>', 'a full id, or its number');
  withExamples(command, 'explain VUID-vkCmdBlitImage-srcOffset-00243', 'explain 00243').action(explainRule);
}
