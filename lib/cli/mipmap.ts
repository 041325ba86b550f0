import type { Command } from 'commander';
import { addBlitOptions, type BlitFlags, blitFile } from './blit.js';
import { withExamples } from './options.js';

export function addMipmap(program: Command): void {
  const command = addBlitOptions(
    program.command('mipmap').description('write a picture with its full mip chain as KTX2'),
  );
  withExamples(command, 'mipmap bricks.png -o bricks.ktx2').action((input: string, flags: BlitFlags) =>
    blitFile(input, flags, true),
  );
}
