import { formatDuration, printable } from '../../text/index.js';
import type { Counts, Reporter, RunEvent, TestFile } from '../events.js';
import type { Colors } from './colors.js';
import { renderCounts, renderFileName } from './render-summary.js';
import { StatusArea } from './status-area.js';

const FRAME_MS = 80;
const MAX_PENDING = 64 * 1024;
const MAX_FILES_SHOWN = 8;
const COUNTED_AS = { passed: 'passed', failed: 'failed', skipped: 'skipped', todo: 'skipped' } as const;

interface Screen {
  columns?: number;
  rows?: number;
}

interface RunningFile {
  file: TestFile;
  tests: string[];
  counts: Counts;
}

/** Cuts a line to a width. Characters from the wide scripts on count double, which at worst cuts early. */
function cutTo(line: string, columns: number): string {
  let kept = '';
  let width = 0;
  for (const character of line) {
    width += character >= '\u1100' ? 2 : 1;
    if (width >= columns) return `${kept}…`;
    kept += character;
  }
  return line;
}

/** Shows what is running below the output of a terminal. All other output must go through `write`. */
export class LiveProgress implements Reporter {
  private readonly area = new StatusArea();
  private readonly running = new Map<number, RunningFile>();
  private readonly counts: Counts = { passed: 0, failed: 0, skipped: 0 };
  private pending = '';
  private timer?: NodeJS.Timeout;
  private startedAt = 0;
  private plannedFiles = 0;
  private endedFiles = 0;

  constructor(
    private readonly send: (text: string) => void,
    private readonly colors: Colors,
    private readonly screen: Screen = process.stdout,
  ) {}

  readonly write = (text: string): void => {
    this.pending += text;
    if (!this.timer || this.pending.length >= MAX_PENDING) this.draw();
  };

  onEvent(event: RunEvent): void {
    const running = 'file' in event && event.file ? this.running.get(event.file.id) : undefined;
    if (event.type === 'run:start') {
      this.plannedFiles = event.files.length;
      this.startedAt = performance.now();
      this.timer = setInterval(() => this.draw(), FRAME_MS).unref();
      process.once('exit', this.leave);
    } else if (event.type === 'file:start') {
      this.running.set(event.file.id, { file: event.file, tests: [], counts: { passed: 0, failed: 0, skipped: 0 } });
    } else if (event.type === 'test:start' && running && !running.tests.includes(event.name)) {
      running.tests.push(event.name);
    } else if (event.type === 'test:end' && running) {
      running.tests = running.tests.filter((name) => name !== event.test.name);
      running.counts[COUNTED_AS[event.test.status]]++;
      this.counts[COUNTED_AS[event.test.status]]++;
    } else if (event.type === 'file:end' && running) {
      for (const key of ['passed', 'failed', 'skipped'] as const)
        this.counts[key] += event.outcome.counts[key] - running.counts[key];
      this.running.delete(event.file.id);
      this.endedFiles++;
    } else if (event.type === 'run:end') {
      clearInterval(this.timer);
      this.timer = undefined;
      process.off('exit', this.leave);
      this.draw();
    }
  }

  /** For a process that ends in the middle of a run, when nothing sent the usual way would still be written. */
  private readonly leave = (): void => void process.stdout.write(this.area.frame(this.pending, []));

  private draw(): void {
    this.send(this.area.frame(this.pending, this.timer ? this.renderStatus() : []));
    this.pending = '';
  }

  private renderStatus(): string[] {
    const columns = (this.screen.columns || 80) - 1;
    const room = Math.min((this.screen.rows || 24) - 3, MAX_FILES_SHOWN);
    if (room < 0) return [];
    const files = [...this.running.values()].map(({ file, tests }) => {
      const others = tests.length > 1 ? ` and ${tests.length - 1} more` : '';
      return `› ${renderFileName(file)}${tests.length > 0 ? ` > ${printable(tests[0])}${others}` : ''}`;
    });
    if (files.length > room) files.splice(Math.max(room - 1, 0), files.length, `  and ${files.length - room + 1} more`);
    const elapsed = formatDuration(performance.now() - this.startedAt);
    const tally = `${this.endedFiles}/${this.plannedFiles} files | ${renderCounts(this.counts)} | ${elapsed}`;
    return [
      ...files.slice(0, room).map((line) => this.colors.dim(cutTo(line, columns))),
      (this.counts.failed > 0 ? this.colors.red : this.colors.cyan)(cutTo(tally, columns)),
    ];
  }
}
