import picocolors from 'picocolors';
import { printable } from '../text/index.js';
import { type CliError, codeOf } from './cli-error.js';
import type { S3cliIo } from './io.js';
import { ProgressBoard, type ProgressOptions, type ProgressReporter } from './progress/index.js';
import { Secrets } from './secrets.js';

export interface OutputOptions {
  json?: boolean;
  /** The format that `-o` names. */
  output?: string;
  verbose?: boolean;
  color?: string;
}

/** Turns a result, as `--json` would print it, into text. */
export type Formatter = (value: unknown) => string | Promise<string>;

/** Lines for stdout. Text from a store or a file system must have been through `printable`. */
type Lines = string | readonly string[] | (() => string | readonly string[]);

/** Whoever read stdout has gone, as `head` does once it has enough. */
export class ReaderGone extends Error {}

type Colors = ReturnType<typeof picocolors.createColors>;

const NO_PROGRESS: ProgressReporter = { setTotal() {}, setProgress() {}, setMessage() {}, finish() {} };

/** Data goes to stdout and everything else to stderr. Known secrets are masked in all but a file's own bytes. */
export class Output {
  /** The formats of `-o`, apart from `text` and `short`, which each command words itself. Plugins add to it. */
  readonly formatters = new Map<string, Formatter>([
    ['json', (value) => toJson(value, 2)],
    ['yaml', async (value) => escapeRaw((await import('yaml')).stringify(value, YAML_STYLE))],
  ]);
  /** What `result` was last given. */
  lastResult: unknown;
  /** Applies where `--color` is not given. */
  defaultColor = 'auto';
  /** Read at each use, so the flags count from the moment they are parsed. */
  readonly #options: () => OutputOptions;
  readonly #io: S3cliIo;
  readonly #secrets = new Secrets();
  readonly #board: ProgressBoard;

  constructor(io: S3cliIo, options: () => OutputOptions) {
    this.#io = io;
    this.#options = options;
    this.#board = new ProgressBoard(io.stderr, (text) => this.#message(text));
  }

  /** `text`, `short`, or the name of a formatter. */
  get format(): string {
    const { json, output = 'text' } = this.#options();
    return json ? 'json' : output;
  }

  get formats(): string[] {
    return ['text', 'short', ...this.formatters.keys()];
  }

  get json(): boolean {
    return this.format === 'json';
  }

  /** From now on these appear as `****`. */
  mask(...secrets: (string | undefined)[]): void {
    for (const secret of secrets) this.#secrets.add(secret);
  }

  colors(stream: 'stdout' | 'stderr'): Colors {
    const { color = this.defaultColor } = this.#options();
    const wanted = this.#isTerminal(stream) && !this.#io.env.NO_COLOR;
    return picocolors.createColors(color === 'auto' ? wanted : color === 'always');
  }

  /**
   * Prints a command's result, once: `value` under `--json`, `-o yaml` or a plugin's format, `short` under `-o short`,
   * and otherwise `text`. Without `text`, people get nothing on stdout.
   */
  async result(value: unknown, text: Lines = [], short: Lines = text): Promise<void> {
    this.lastResult = value;
    const formatter = this.formatters.get(this.format);
    const chosen = formatter ? await formatter(this.#masked(value)) : this.format === 'short' ? short : text;
    const lines = [typeof chosen === 'function' ? chosen() : chosen].flat();
    const all = lines.join('\n');
    if (lines.length > 0) await this.data(all.endsWith('\n') ? all : `${all}\n`);
  }

  /** Resolves once stdout has taken the data, so a slow reader slows the source down. Bytes pass unchanged. */
  data(chunk: string | Uint8Array): Promise<void> {
    if (this.#io.stdout.isTTY && chunk.length > 0) {
      this.#board.erase();
      this.#board.held = chunk.at(-1) !== (typeof chunk === 'string' ? '\n' : 0x0a);
    }
    return new Promise((resolve, reject) => {
      this.#io.stdout.write(typeof chunk === 'string' ? this.#secrets.inResult(chunk) : chunk, (error) => {
        if (!error) resolve();
        // Windows reports a closed pipe as EOF.
        else reject(['EPIPE', 'EOF'].includes(codeOf(error) ?? '') ? new ReaderGone() : error);
      });
    });
  }

  /** A line for people. Under `--json` stderr holds only errors and warnings. */
  note(text: string): void {
    if (!this.json) this.#say(this.#plain(text));
  }

  done(text: string): void {
    if (!this.json) this.#say(`${this.colors('stderr').green('✓')} ${this.#plain(text)}`);
  }

  warn(text: string): void {
    if (this.json) this.#say(toJson({ warning: { message: this.#secrets.inMessage(text) } }));
    else this.#say(`${this.colors('stderr').yellow('Warning:')} ${this.#message(text)}`);
  }

  verbose(text: string): void {
    if (!this.#options().verbose) return;
    if (this.json) this.#say(toJson({ log: { message: this.#secrets.inMessage(text) } }));
    else this.#say(this.colors('stderr').dim(this.#message(text)));
  }

  error({ code, message, details, help }: CliError): void {
    const mask = (text: string): string => this.#secrets.inMessage(String(text));
    const fields = Object.entries(details).filter(([, value]) => value !== undefined);
    if (this.json) {
      const named = Object.fromEntries(fields.map(([label, value]) => [fieldName(label), mask(value)]));
      this.#say(toJson({ error: { code, message: mask(message), details: named, help: mask(help) } }));
      return;
    }
    const lines = [
      `${this.colors('stderr').red('Error:')} ${this.#message(message)}`,
      ...fields.map(([label, value]) => `  ├─ ${printable(label)}: ${this.#message(value)}`),
      `  └─ Help: ${this.#message(help)}`,
    ];
    this.#say(lines.join('\n'));
  }

  /** Shows the lines and the question, and keeps the bars away until `answer` settles. */
  async prompt<Answer>(lines: readonly string[], question: string, answer: () => Promise<Answer>): Promise<Answer> {
    this.#board.erase();
    this.#board.held = true;
    this.#io.stderr.write(`${lines.map((line) => `  ${this.#plain(line)}\n`).join('')}${this.#plain(question)} `);
    try {
      return await answer();
    } finally {
      this.#board.held = false;
    }
  }

  progress(label: string, options?: ProgressOptions): ProgressReporter {
    return this.#isTerminal('stderr') && !this.json ? this.#board.add(label, options) : NO_PROGRESS;
  }

  /** Takes away the bars that were never finished. */
  close(): void {
    this.#board.close();
  }

  #isTerminal(stream: 'stdout' | 'stderr'): boolean {
    return this.#io[stream].isTTY === true && this.#io.env.TERM !== 'dumb';
  }

  #say(text: string): void {
    this.#board.writeAbove(`${text}\n`);
  }

  #message(text: string): string {
    return printable(this.#secrets.inMessage(String(text)));
  }

  #plain(text: string): string {
    return printable(this.#secrets.inResult(text));
  }

  /** Plain JSON data without secrets, so that every format has the same fields and none can re-encode a secret. */
  #masked(value: unknown): unknown {
    const mask = (_name: string, each: unknown): unknown =>
      typeof each === 'string' ? this.#secrets.inResult(each) : each;
    return JSON.parse(JSON.stringify(value ?? null, mask));
  }
}

/** Quoted, so that an ID such as `123456789e12` or a name such as `no` is text to every YAML reader. */
const YAML_STYLE = { defaultStringType: 'QUOTE_DOUBLE', defaultKeyType: 'PLAIN', lineWidth: 0 } as const;

/** `ID` is `id`, and `Local path` is `localPath`. */
function fieldName(label: string): string {
  return label.toLowerCase().replace(/[ _-]+(.)/g, (_match, letter: string) => letter.toUpperCase());
}

function toJson(value: unknown, indent?: number): string {
  return escapeRaw(JSON.stringify(value, undefined, indent));
}

/** JSON and YAML leave some characters raw that a terminal would act on. */
function escapeRaw(text: string): string {
  return text.replace(
    /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
