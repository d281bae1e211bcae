import picocolors from 'picocolors';
import { printable } from '../text/index.js';
import { type CliError, codeOf } from './cli-error.js';
import type { S3cliIo } from './io.js';

export interface OutputOptions {
  json?: boolean;
  verbose?: boolean;
  color?: string;
}

/** Whoever read stdout has gone, as `head` does once it has enough. */
export class ReaderGone extends Error {}

type Colors = ReturnType<typeof picocolors.createColors>;

/** Data goes to stdout and everything else to stderr. */
export class Output {
  /** Read at each use, so the flags count from the moment they are parsed. */
  readonly #options: () => OutputOptions;
  readonly #io: S3cliIo;

  constructor(io: S3cliIo, options: () => OutputOptions) {
    this.#io = io;
    this.#options = options;
  }

  get json(): boolean {
    return this.#options().json === true;
  }

  colors(stream: 'stdout' | 'stderr'): Colors {
    const { color = 'auto' } = this.#options();
    const { env } = this.#io;
    const wanted = this.#io[stream].isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';
    return picocolors.createColors(color === 'auto' ? wanted : color === 'always');
  }

  /** Resolves once stdout has taken the data, so a slow reader slows the source down. */
  data(chunk: string | Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#io.stdout.write(chunk, (error) => {
        if (!error) resolve();
        // Windows reports a closed pipe as EOF.
        else reject(['EPIPE', 'EOF'].includes(codeOf(error) ?? '') ? new ReaderGone() : error);
      });
    });
  }

  dataAsJson(value: unknown): Promise<void> {
    return this.data(`${toJson(value, 2)}\n`);
  }

  /** A line for people. Under `--json` stderr holds errors alone. */
  note(text: string): void {
    if (!this.json) this.#io.stderr.write(`${printable(text)}\n`);
  }

  done(text: string): void {
    if (!this.json) this.#io.stderr.write(`${this.colors('stderr').green('✓')} ${printable(text)}\n`);
  }

  verbose(text: string): void {
    if (this.#options().verbose) this.note(text);
  }

  error({ code, message, details, help }: CliError): void {
    if (this.json) {
      const fields = Object.entries(details).map(([label, value]) => [label.toLowerCase(), value]);
      this.#io.stderr.write(`${toJson({ error: { code, message, details: Object.fromEntries(fields), help } })}\n`);
      return;
    }
    const lines = [
      `${this.colors('stderr').red('Error:')} ${printable(message)}`,
      ...Object.entries(details).map(([label, value]) => `  ├─ ${label}: ${printable(value)}`),
      `  └─ Help: ${printable(help)}`,
    ];
    this.#io.stderr.write(`${lines.join('\n')}\n`);
  }
}

/** JSON.stringify leaves some characters raw that a terminal would act on. */
function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(
    /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
