// Runs the lifetime and model tests on an AddressSanitizer and UBSan build of the addon. Linux with GCC.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { buildAddon, root, runTool } from './support.mjs';

buildAddon('build-asan', ['--CDVKBLIT_SANITIZE=ON']);
// Node is not built with ASan, so its runtime must be loaded first, and the C++ one for it to find __cxa_throw.
const runtimes = ['libasan.so', 'libstdc++.so'].map((name) =>
  execFileSync('c++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim(),
);
const env = {
  ...process.env,
  VKBLIT_ADDON: join(root, 'build-asan/Release/vkblit.node'),
  VKBLIT_TEST_PRELOAD: runtimes.join(' '),
  // Node and the drivers keep memory until exit by design, so leaks are tested by counting handles and bytes.
  ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1',
  UBSAN_OPTIONS: 'print_stacktrace=1',
};
runTool('vitest', 'vitest', ['run', 'test/reliability', ...process.argv.slice(2)], { env });
