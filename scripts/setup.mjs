// Does whatever set-up is missing, and builds. For developers only: installing the library never runs this.
//   node scripts/setup.mjs [--tests] [--lint]
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { chromiumNeeds, provideSwiftShader } from './chromium.mjs';
import { buildAddon, compileTypeScript, root, runNpm } from './support.mjs';
import { BUILD_NEEDS, installMissing, LINT_NEEDS, TEST_NEEDS } from './system-packages.mjs';

const forTests = process.argv.includes('--tests');
const forLint = process.argv.includes('--lint');

await installMissing([
  ...BUILD_NEEDS,
  ...(forTests ? [...TEST_NEEDS, ...chromiumNeeds()] : []),
  ...(forLint ? LINT_NEEDS : []),
]);

const installed = join(root, 'node_modules/.package-lock.json');
const isStale =
  !existsSync(installed) || statSync(installed).mtimeMs + 5000 < statSync(join(root, 'package-lock.json')).mtimeMs;
if (isStale || !existsSync(join(root, 'node_modules/cmake-js'))) runNpm(['ci', '--ignore-scripts', '--include=dev']);

if (forTests) provideSwiftShader();
buildAddon();
compileTypeScript();
