#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { messageOf } from '../support/errors.js';
import { addBlit } from './blit.js';
import { addConform } from './conform.js';
import { addDevices } from './devices.js';
import { addExplain } from './explain.js';
import { addMerge } from './merge.js';
import { addMipmap } from './mipmap.js';
import { withExamples } from './options.js';
import { block, EXIT } from './output.js';
import { addResolve } from './resolve.js';
import { addRun } from './run.js';
import { addValidate } from './validate.js';

const { version } = createRequire(import.meta.url)('../../package.json');

const program = new Command('vkblit')
  .description(
    'Vulkan image blits and resolves.\nExit status: 0 fine, 1 violations or failures found, 2 could not run.',
  )
  .version(version)
  .exitOverride();
withExamples(program, 'blit photo.png -o small.png --size 640x');
for (const add of [addDevices, addBlit, addMipmap, addResolve, addValidate, addExplain, addRun, addConform, addMerge])
  add(program);

// `vkblit … | head` closes the pipe early. The work, its reports and its exit status still count.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  const isCommanders = error instanceof CommanderError;
  // An error with no code is our own bug, and then the stack is what a report of it needs.
  const isExpected = typeof (error as { code?: unknown }).code === 'string';
  if (!isCommanders)
    process.stderr.write(`vkblit: ${block(isExpected ? messageOf(error) : String((error as Error).stack), '')}\n`);
  process.exitCode = isCommanders && error.exitCode === 0 ? EXIT.fine : EXIT.couldNotRun;
}
