import { stripVTControlCharacters } from 'node:util';
import type { FileOutcome, Reporter, RunEvent, RunOutcome, TestFile } from '../events.js';
import { type Case, casesOfFile, casesOfRun, labelFile } from './cases.js';
import { describeFailures } from './describe-failures.js';
import { Excerpt } from './excerpt.js';
import { xmlElement } from './xml-element.js';

/** In characters, for each stream of each file. */
const OUTPUT_LIMIT = 64 * 1024;
/** Once the report holds this much output, each further stream gets the small limit. GitLab refuses reports over 30 MB. */
const TOTAL_OUTPUT_LIMIT = 4 * 1024 * 1024;
const SMALL_LIMIT = 1000;
const RUN_SUITE = 'tstest';

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

function tally(cases: Case[]): Record<string, number> {
  const failed = cases.filter(({ status }) => status === 'failed');
  const errors = failed.filter(({ isStandIn }) => isStandIn).length;
  const skipped = cases.filter(({ status }) => status === 'skipped' || status === 'todo').length;
  return { tests: cases.length, failures: failed.length - errors, errors, skipped };
}

/** Writes JUnit XML when the run ends: a suite for each file, in which a failure outside any test is an `error`. */
export class JunitReporter implements Reporter {
  private readonly outputs = new Map<number, Record<'stdout' | 'stderr', Excerpt>>();
  private readonly suites = new Map<number, string>();
  private planned: TestFile[] = [];
  private cwd = '';
  private startedAt = 0;
  private outputLength = 0;

  constructor(private readonly write: (text: string) => void) {}

  onEvent(event: RunEvent): void {
    if (event.type === 'run:start') {
      this.planned = event.files;
      this.cwd = event.cwd;
      this.startedAt = Date.now();
    } else if (event.type === 'file:start') {
      const limit = this.outputLength < TOTAL_OUTPUT_LIMIT ? OUTPUT_LIMIT : SMALL_LIMIT;
      this.outputs.set(event.file.id, { stdout: new Excerpt(limit), stderr: new Excerpt(limit) });
    } else if (event.type === 'output') this.outputs.get(event.file.id)?.[event.stream].add(event.text);
    else if (event.type === 'file:end') this.suites.set(event.file.id, this.renderFile(event.outcome));
    else if (event.type === 'run:end') this.write(this.renderRun(event.outcome));
  }

  private renderRun(outcome: RunOutcome): string {
    const rest = casesOfRun(outcome, this.planned);
    const cases = [...outcome.files.flatMap(casesOfFile), ...rest];
    const root = xmlElement('testsuites', { name: RUN_SUITE, ...tally(cases), time: seconds(outcome.durationMs) }, [
      ...outcome.files.flatMap(({ file }) => this.suites.get(file.id) ?? []),
      ...(rest.length > 0 ? [this.renderSuite(RUN_SUITE, rest, { startMs: 0, durationMs: 0 }, [])] : []),
    ]);
    return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
  }

  private renderFile(outcome: FileOutcome): string {
    const { stdout, stderr } = this.outputs.get(outcome.file.id) ?? {};
    this.outputs.delete(outcome.file.id);
    const streams = Object.entries({ 'system-out': stdout, 'system-err': stderr }).flatMap(([name, excerpt]) => {
      const text = stripVTControlCharacters(String(excerpt ?? ''));
      return text ? [xmlElement(name, {}, text)] : [];
    });
    for (const stream of streams) this.outputLength += stream.length;
    return this.renderSuite(labelFile(outcome.file), casesOfFile(outcome), outcome, streams);
  }

  private renderSuite(
    name: string,
    cases: Case[],
    { startMs, durationMs }: Pick<FileOutcome, 'startMs' | 'durationMs'>,
    streams: string[],
  ): string {
    // The JUnit schema has no place for fractions or a zone.
    const timestamp = new Date(this.startedAt + startMs).toISOString().slice(0, 19);
    return xmlElement('testsuite', { name, ...tally(cases), time: seconds(durationMs), timestamp }, [
      ...this.renderCases(cases),
      ...streams,
    ]);
  }

  /** GitLab keeps one of several cases with the same name, which could hide a failure, so repeats are numbered. */
  private renderCases(cases: Case[]): string[] {
    const seen = new Map<string, number>();
    return cases.map((entry) => {
      const classname = entry.file ? labelFile(entry.file) : RUN_SUITE;
      const key = `${classname}\n${entry.name}`;
      const count = (seen.get(key) ?? 0) + 1;
      seen.set(key, count);
      const name = count > 1 ? `${entry.name} (#${count})` : entry.name;
      const attributes = { classname, name, file: entry.file?.path, time: seconds(entry.durationMs) };
      return xmlElement('testcase', attributes, this.renderVerdict(entry));
    });
  }

  private renderVerdict({ status, reason, failures, isStandIn }: Case): string[] {
    if (status === 'passed') return [];
    if (status === 'skipped') return [xmlElement('skipped', { message: reason })];
    if (status === 'todo') return [xmlElement('skipped', { message: reason ? `todo: ${reason}` : 'todo' })];
    const { message = 'The test failed.', name = 'Error' } = failures.at(0) ?? {};
    const attributes = { message: Excerpt.of(message, SMALL_LIMIT), type: name };
    return [xmlElement(isStandIn ? 'error' : 'failure', attributes, describeFailures(failures, this.cwd))];
  }
}
