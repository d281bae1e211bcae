import { relative, sep } from 'node:path';
import { printable } from '../../text/index.js';
import type { Change } from '../affected/index.js';
import type { Arguments } from '../cli/parse-arguments.js';
import type { StandardOutput } from '../cli/standard-output.js';
import { type Colors, pickColors } from '../report/colors.js';

const MAX_NAMED = 3;

/** What watch mode says between runs. It goes to stderr when stdout is meant for a program. */
export class WatchStatus {
  private readonly onStdout: boolean;
  private readonly colors: Colors;

  constructor(
    private readonly cwd: string,
    { json, reporter = [], color }: Arguments,
    private readonly output: StandardOutput,
  ) {
    this.onStdout = !json && reporter.every((choice) => /^(?:terminal|github)$|=/i.test(choice));
    this.colors = pickColors(color, this.onStdout ? output.isTerminal : process.stderr.isTTY === true);
  }

  rerun(cause: string): void {
    this.write(`\n${this.colors.cyan(printable(cause))}`);
  }

  note(text: string): void {
    this.write(this.colors.dim(printable(text)));
  }

  warn(text: string): void {
    this.write(this.colors.yellow(printable(text)));
  }

  /** `failing` counts the files of earlier runs too, so that a passing rerun cannot hide them. */
  idle(failing: number): void {
    const { red, dim } = this.colors;
    const verdict = failing > 0 ? red(`${failing} ${failing === 1 ? 'file is' : 'files are'} not passing. `) : '';
    this.write(`\n${verdict}Watching for changes. ${dim('Keys: a runs all, f runs failed, q quits.')}`);
  }

  name(changes: Change[]): string {
    const names = changes.slice(0, MAX_NAMED).map(({ path }) => relative(this.cwd, path).split(sep).join('/'));
    return names.join(', ') + (changes.length > MAX_NAMED ? ` and ${changes.length - MAX_NAMED} more` : '');
  }

  private write(line: string): void {
    if (this.onStdout) this.output.write(`${line}\n`);
    this.output.flush();
    if (!this.onStdout) process.stderr.write(`${line}\n`);
  }
}
