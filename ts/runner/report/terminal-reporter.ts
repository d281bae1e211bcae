import { resolve } from 'node:path';
import { printable } from '../../text/index.js';
import type { FileOutcome, Reporter, RunEvent, RunOutcome, TestFile } from '../events.js';
import type { Colors } from './colors.js';
import { OutputGutter } from './output-gutter.js';
import { renderCoverage } from './render-coverage.js';
import { renderFailure, showPath } from './render-failure.js';
import { renderFileEnd, renderTest } from './render-results.js';
import { renderFailedFiles, renderFileName, renderRunSummary, renderTimings } from './render-summary.js';

export interface TerminalOptions {
  write(text: string): void;
  colors: Colors;
  /** `quiet` shows only failures and the summary. `verbose` adds timings and never cuts output. */
  level: 'quiet' | 'normal' | 'verbose';
  /** The flags that the rerun command needs to mean the same files. */
  rerunFlags?: string[];
}

/** How much of a file's own output is shown, in characters. */
const OUTPUT_LIMIT = 64 * 1024;
/** How much a file may hold back while another has the screen, in characters. */
const HELD_LIMIT = 4 * 1024 * 1024;

interface Block {
  file: TestFile;
  gutter: OutputGutter;
  held: string;
  ended: boolean;
}

/** Prints each file as one block. The oldest running file prints as it goes; the others wait for their turn. */
export class TerminalReporter implements Reporter {
  private readonly blocks = new Map<number, Block>();
  private cwd = '';
  private plannedFiles = 0;
  private coverage: string[] = [];

  constructor(private readonly options: TerminalOptions) {}

  onEvent(event: RunEvent): void {
    const { colors, level, write } = this.options;
    if (event.type === 'run:start') {
      this.cwd = event.cwd;
      this.plannedFiles = event.files.length;
    } else if (event.type === 'file:start') this.open(event.file);
    else if (event.type === 'test:end') {
      const { status, filtered } = event.test;
      if (level === 'verbose' || status === 'failed' || (level === 'normal' && !filtered))
        this.print(event.file, renderTest(event.test, this.cwd, colors));
    } else if (event.type === 'output' && level !== 'quiet') {
      const block = this.blocks.get(event.file.id);
      if (block) this.append(block, block.gutter.render(event.text));
    } else if (event.type === 'warning') {
      const about =
        event.file && (level === 'quiet' || !this.hasScreen(event.file)) ? `${renderFileName(event.file)}: ` : '';
      const line = colors.yellow(`Warning: ${about}${printable(event.message)}`);
      if (event.file && !about) this.print(event.file, [line]);
      else write(`${this.blocks.values().next().value?.gutter.breakLine() ?? ''}${line}\n`);
    } else if (event.type === 'file:end') this.close(event.outcome);
    else if (event.type === 'coverage')
      this.coverage = renderCoverage(event.files, showPath(resolve(this.cwd, event.lcovPath), this.cwd), colors);
    else if (event.type === 'run:end') write(this.renderEnd(event.outcome));
  }

  private open(file: TestFile): void {
    const { colors, level } = this.options;
    const gutter = new OutputGutter(colors.dim('  │ '), level === 'verbose' ? Number.POSITIVE_INFINITY : OUTPUT_LIMIT);
    const block = { file, gutter, held: '', ended: false };
    this.blocks.set(file.id, block);
    this.append(block, `${colors.bold(renderFileName(file))} ${colors.dim(`[${file.id}/${this.plannedFiles}]`)}\n`);
  }

  private close(outcome: FileOutcome): void {
    const { colors, level, write } = this.options;
    const block = this.blocks.get(outcome.file.id);
    if (!block) return;
    const hidden = block.gutter.describeHidden();
    this.print(outcome.file, [...(hidden ? [colors.dim(hidden)] : []), ...renderFileEnd(outcome, this.cwd, colors)]);
    this.append(block, '\n');
    block.ended = true;
    if (level === 'quiet' && outcome.status !== 'failed') block.held = '';
    for (const [id, next] of this.blocks) {
      if (next.held && (next.ended || level !== 'quiet')) {
        write(next.held);
        next.held = '';
      }
      if (!next.ended) break;
      this.blocks.delete(id);
    }
  }

  private renderEnd(outcome: RunOutcome): string {
    const { colors, level, rerunFlags = [] } = this.options;
    const sections = [
      this.coverage,
      level === 'verbose' ? renderTimings(outcome) : [],
      renderFailedFiles(outcome, colors, rerunFlags),
      outcome.failures.flatMap((failure) => renderFailure(failure, this.cwd, colors)),
      renderRunSummary(outcome, this.plannedFiles, colors),
    ];
    const text = sections.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
    return `${text.join('\n\n')}\n`;
  }

  private print(file: TestFile, lines: string[]): void {
    const block = this.blocks.get(file.id);
    if (block && lines.length > 0)
      this.append(block, block.gutter.breakLine() + lines.map((line) => `  ${line}\n`).join(''));
  }

  private hasScreen(file: TestFile): boolean {
    return this.blocks.keys().next().value === file.id;
  }

  private append(block: Block, text: string): void {
    block.held += text;
    if ((this.options.level === 'quiet' || !this.hasScreen(block.file)) && block.held.length < HELD_LIMIT) return;
    this.options.write(block.held);
    block.held = '';
  }
}
