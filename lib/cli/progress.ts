import { isNewFailure, type Result } from '../conformance/results.js';
import { block, inline, print } from './output.js';

const BAR_WIDTH = 28;
const REDRAW_MS = 80;
const FAILURES_LOGGED = 50;

/** A bar on a terminal, and plain lines in a log. */
export class Progress {
  readonly #isTerminal = process.stdout.isTTY === true && process.env.TERM !== 'dumb';
  readonly #strict: boolean;
  #failures = 0;
  #lastDrawn = 0;

  constructor(strict: boolean) {
    this.#strict = strict;
  }

  readonly update = (result: Result, done: number, total: number): void => {
    const isNew = isNewFailure(result, this.#strict);
    if (isNew) this.#failures++;
    const tally = `${done}/${total}, ${this.#failures} failed`;
    if (!this.#isTerminal) {
      if (isNew && this.#failures <= FAILURES_LOGGED)
        print(`${result.status}  ${inline(result.name)}: ${block(result.message ?? '')}`);
      if (done % Math.ceil(total / 10) === 0) print(tally);
    } else if (Date.now() - this.#lastDrawn >= REDRAW_MS) {
      this.#lastDrawn = Date.now();
      const filled = Math.round((done / total) * BAR_WIDTH);
      process.stdout.write(
        `\r${`${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${tally}`.slice(0, process.stdout.columns || 80)}\x1b[K`,
      );
    }
  };

  finish(): void {
    if (this.#isTerminal) process.stdout.write('\r\x1b[K');
  }
}
