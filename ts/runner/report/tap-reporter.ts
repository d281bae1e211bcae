import { stripVTControlCharacters } from 'node:util';
import { ProtocolEmitter } from '../../../ts_tapbundle_protocol/index.js';
import { printable } from '../../text/index.js';
import type { FileOutcome, Reporter, RunEvent, TestFile } from '../events.js';
import { type Case, casesOfFile, casesOfRun, labelCase, labelFile } from './cases.js';
import { defuseCommands } from './defuse-commands.js';
import { describeCalls } from './describe-calls.js';
import { Excerpt } from './excerpt.js';
import { showPath } from './render-failure.js';
import { renderCounts } from './render-summary.js';
import { toSafeJson } from './to-safe-json.js';

const OUTPUT_LIMIT = 64 * 1024;
/** In characters. Perl reads a quoted YAML value with a pattern that gives up after 32,766 repeats. */
const VALUE_LIMIT = 4000;
const DIRECTIVES = { passed: undefined, failed: undefined, skipped: 'skip', todo: 'todo' } as const;

/** Writes the run as one flat stream of TAP 13. The plan comes last, so a stream that is cut short fails. */
export class TapReporter implements Reporter {
  private readonly emitter = new ProtocolEmitter();
  private readonly outputs = new Map<number, Excerpt>();
  private readonly write: (text: string) => void;
  private planned: TestFile[] = [];
  private cwd = '';
  private count = 0;

  constructor(write: (text: string) => void) {
    this.write = defuseCommands(write);
  }

  onEvent(event: RunEvent): void {
    if (event.type === 'run:start') {
      this.planned = event.files;
      this.cwd = event.cwd;
      this.print([this.emitter.emitTapVersion(13)]);
    } else if (event.type === 'file:start') this.outputs.set(event.file.id, new Excerpt(OUTPUT_LIMIT));
    else if (event.type === 'output') this.outputs.get(event.file.id)?.add(event.text);
    else if (event.type === 'warning')
      this.print([this.comment('Warning: ', `${event.file ? `${labelFile(event.file)}: ` : ''}${event.message}`)]);
    else if (event.type === 'file:end') this.print(this.renderFile(event.outcome));
    else if (event.type === 'run:end') {
      const lines = casesOfRun(event.outcome, this.planned).flatMap((entry) => this.renderCase(entry));
      const plan = this.emitter.emitPlan({ start: 1, end: this.count, skip: this.count ? undefined : 'no tests ran' });
      this.print([...lines, plan, this.comment('', renderCounts(event.outcome.counts))]);
    }
  }

  private renderFile(outcome: FileOutcome): string[] {
    const output = stripVTControlCharacters(String(this.outputs.get(outcome.file.id) ?? ''));
    this.outputs.delete(outcome.file.id);
    return [
      this.comment('File: ', labelFile(outcome.file)),
      ...(output ? [this.comment('| ', output.replace(/\r?\n$/, ''))] : []),
      ...casesOfFile(outcome).flatMap((entry) => this.renderCase(entry)),
    ];
  }

  private renderCase(entry: Case): string[] {
    const { status, reason, durationMs, retries, metrics, benchmark, measurement } = entry;
    const type = DIRECTIVES[status];
    const lines = this.emitter.emitTest({
      ok: status === 'passed' || status === 'skipped',
      testNumber: ++this.count,
      description: labelCase(entry),
      directive: type && { type, reason },
      metadata: {
        time: Math.round(durationMs),
        retry: retries || undefined,
        metrics: metrics?.length ? metrics : undefined,
        benchmark,
        measurement,
      },
    });
    // A YAML block must follow its test line at once.
    if (status === 'failed') lines.splice(1, 0, ...this.renderDiagnostics(entry));
    const calls = describeCalls(entry);
    return calls ? [...lines, this.comment('', calls)] : lines;
  }

  /** A JSON string is the one form of YAML text that every TAP reader takes. */
  private renderDiagnostics({ failures }: Case): string[] {
    if (failures.length === 0) return [];
    const { expected, actual, location, stack } = failures[0];
    const message = failures.map((failure) => failure.message).join('\n');
    const at = location && `${showPath(location.file, this.cwd)}:${location.line}:${location.column}`;
    const fields = Object.entries({ message, expected, actual, at, stack }).flatMap(([key, value]) =>
      value === undefined ? [] : [`  ${key}: ${toSafeJson(Excerpt.of(value, VALUE_LIMIT))}`],
    );
    return ['  ---', ...fields, '  ...'];
  }

  /** The margin keeps text such as `Subtest:` from meaning anything. */
  private comment(margin: string, text: string): string {
    const lines = text.split(/\r?\n|[\u2028\u2029]/).map((line) => margin + printable(line, '\t'));
    return this.emitter.emitComment(lines.join('\n'));
  }

  private print(lines: string[]): void {
    this.write(`${lines.join('\n')}\n`);
  }
}
