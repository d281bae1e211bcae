import type { S3cliIo } from '../io.js';
import { drawTask, type Task, toWidth } from './draw-task.js';

/** One piece of work, as a bar on the terminal. Every call is cheap, and does nothing where no bar is drawn. */
export interface ProgressReporter {
  /** Without a total, the bar shows only the amount done and the rate. */
  setTotal(total: number): void;
  setProgress(current: number): void;
  setMessage(message: string): void;
  /** Takes the bar away. It may be called more than once. */
  finish(): void;
}

export interface ProgressOptions {
  /** What is counted. The default is bytes. */
  unit?: 'bytes' | 'files';
}

/** Also how old a task must be to be drawn, so that quick ones do not flicker. */
const FRAME_MS = 100;
const RATE_WINDOW_MS = 5000;
const MAX_BARS = 8;

/** The bars at the foot of a terminal. Whoever else writes there calls `erase` first; the next frame restores them. */
export class ProgressBoard {
  readonly #tasks = new Set<Task>();
  #timer?: NodeJS.Timeout;
  /** What is on the screen now. */
  #lines: string[] = [];
  /** While the cursor is within someone else's line, as at a prompt, nothing is drawn. */
  held = false;

  constructor(
    private readonly terminal: S3cliIo['stderr'],
    private readonly clean: (text: string) => string,
  ) {}

  add(label: string, { unit = 'bytes' }: ProgressOptions = {}): ProgressReporter {
    const started = performance.now();
    const task: Task = { label, message: '', unit, current: 0, started, samples: [] };
    this.#tasks.add(task);
    this.#timer ??= setInterval(() => this.draw(), FRAME_MS).unref();
    return {
      setTotal: (total) => {
        task.total = Number.isFinite(total) && total >= 0 ? total : undefined;
      },
      setProgress: (current) => {
        if (Number.isFinite(current)) task.current = Math.max(0, current);
      },
      setMessage: (message) => {
        task.message = String(message);
      },
      finish: () => {
        if (this.#tasks.delete(task) && this.#tasks.size === 0) this.close();
      },
    };
  }

  draw(now = performance.now()): void {
    if (this.held) return;
    // The last column stays empty: some terminals wrap as soon as it is written.
    const width = (this.terminal.columns || 80) - 1;
    const room = Math.max(1, Math.min(MAX_BARS, (this.terminal.rows || 24) - 3));
    const due = [...this.#tasks].filter((task) => now - task.started >= FRAME_MS);
    const lines = due.slice(0, room).map((task) => {
      task.samples = [...task.samples.filter(({ at }) => now - at <= RATE_WINDOW_MS), { at: now, done: task.current }];
      return drawTask(task, this.clean(`${task.label} ${task.message}`.trim()), width);
    });
    if (due.length > room) lines.push(toWidth(`and ${due.length - room} more`, width).trimEnd());
    this.#show(lines);
  }

  /** Writes whole lines where the bars are, and the bars again below them. */
  writeAbove(text: string): void {
    const lines = this.#lines;
    this.erase();
    this.terminal.write(text);
    this.#show(lines);
  }

  #show(lines: string[]): void {
    if (lines.length === 0 && this.#lines.length === 0) return;
    // The cursor is left at the top of the bars, so that erasing them needs no count of lines that a resize could spoil.
    const back = lines.length > 0 ? `\x1b[${lines.length}A` : '';
    this.terminal.write(`\r${lines.map((line) => `${line}\x1b[K\n`).join('')}\x1b[J${back}`);
    this.#lines = lines;
  }

  erase(): void {
    if (this.#lines.length > 0) this.terminal.write('\r\x1b[J');
    this.#lines = [];
  }

  close(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#tasks.clear();
    this.erase();
  }
}
