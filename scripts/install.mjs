// Runs when the package is installed. It builds from source only where no binary fits, and installs nothing.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const platform = `${process.platform}-${process.arch}`;

/** In another process, because a binary that does not fit can do worse than throw. */
const loads = (path) =>
  spawnSync(process.execPath, ['-e', 'require(process.argv[1])', path], { cwd: root }).status === 0;

const NEEDS = {
  linux:
    'g++, make, python3 and Vulkan headers 1.3.239 or later.\n  Debian, Ubuntu: apt install g++ make python3 libvulkan-dev\n  Fedora: dnf install gcc-c++ make python3 vulkan-headers',
  darwin: 'the Xcode command line tools and the Vulkan headers.\n  xcode-select --install; brew install vulkan-headers',
  win32: 'the Visual Studio C++ build tools, Python, and the Vulkan SDK with VULKAN_SDK set.',
};

function build() {
  // Most installs of Node carry their headers, which saves node-gyp a download.
  const prefix = dirname(dirname(process.execPath));
  const hasHeaders = !process.env.npm_config_nodedir && existsSync(join(prefix, 'include/node/common.gypi'));
  const args = ['rebuild', '--jobs', 'max', ...(hasHeaders ? [`--nodedir=${prefix}`] : [])];
  const own = process.env.npm_config_node_gyp;
  const options = { cwd: root, stdio: 'inherit' };
  return own
    ? spawnSync(process.execPath, [own, ...args], options)
    : spawnSync('node-gyp', args, { ...options, shell: process.platform === 'win32' });
}

if (!loads('./build/Release/vkblit.node') && !loads(`./prebuilds/${platform}/vkblit.node`)) {
  console.log(`vkblit: no binary fits ${platform}, so building from source`);
  const { status, error } = build();
  if (status !== 0) {
    console.error(`
vkblit: the addon did not build: ${error ? `node-gyp could not be run (${error.message})` : 'the first error above is the cause'}.
Building needs ${NEEDS[process.platform] ?? NEEDS.linux}
Then run \`npm rebuild vkblit\`. To use only vkblit/core, which needs no addon, install with --ignore-scripts.`);
    process.exit(1);
  }
}
