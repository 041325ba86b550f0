// Writes docs/rules.md from the rule catalogue. A test checks that the two agree.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listRules } from '../dist/core.js';
import { root } from './support.mjs';

const STATUS = { checked: '', alias: '**Alias.** ', unreachable: '**Cannot be broken.** ' };

const pages = new Map();
for (const { vuid, status, summary } of listRules()) {
  const [, page, ...rule] = vuid.split('-');
  pages.set(page, [...(pages.get(page) ?? []), `| \`${rule.join('-')}\` | ${STATUS[status]}${summary} |`]);
}
const sections = [...pages].map(
  ([page, rows]) => `## ${page}\n\n| Rule | What must hold |\n| --- | --- |\n${rows.join('\n')}\n`,
);
const text = `# Rules

Generated from \`lib/validation/catalogue\` by \`node scripts/generate-rules.mjs\`. A rule's id is \`VUID-\`, its heading,
\`-\` and its first column. Every rule is checked unless it says otherwise. See [Validation](validation.md).

${sections.join('\n')}`;

if (process.argv.includes('--print')) process.stdout.write(text);
else writeFileSync(join(root, 'docs/rules.md'), text);
