import {
  type ErrorReport,
  type ProtocolMessage,
  ProtocolParser,
  type TestResult,
} from '../../../../ts_tapbundle_protocol/index.js';
import { applyMetadata, failedOutcome, toOutcome } from '../outcomes.js';
import { LineSplitter } from './line-splitter.js';
import { ResultQueue } from './result-queue.js';
import { TapDocument } from './tap-document.js';
import type { TapListener, TapReader } from './tap-reader.js';
import { concludeTestPoint, type TestPoint, toTestPoint } from './test-point.js';

/** What is known about the program behind a stream. */
export interface Producer {
  /** It is a test file that the runner compiled and ran. */
  isScript?: boolean;
  /** It numbers every test, so an `ok` without a number is something that a test logged. */
  numbersTests?: boolean;
  /** Its comments are the titles of the assertions under them. */
  isTape?: boolean;
}

const MAX_DEPTH = 100;
const MAX_ERRORS = 100;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a log saved from a terminal keeps its colour codes
const COLOUR = /\x1b\[[\d;]*m/g;
const SUBTEST = /^Subtest(?::\s*(.*))?$/s;
const TOTALS = /^(?:(?:tests|suites|pass|fail|cancelled|skip|skipped|todo|duration_ms) +[\d.]+|ok|time=\S+)$/;
const UNNUMBERED = /^ *(?:not )?ok\b(?![ \t]+\d)/;

/** Judges a TAP 13 or 14 stream as it comes. */
export class StreamJudge implements TapReader {
  private readonly parser = new ProtocolParser();
  private readonly lines = new LineSplitter((line) => this.takeLine(line));
  private readonly results = new ResultQueue((test) => this.listener.ended(test));
  private readonly root = new TapDocument();
  /** The stream, then each subtest that is open, so that the index is the depth. */
  private readonly open = [this.root];
  /** The points whose subtests come after them, between braces. */
  private readonly braced = new Map<TapDocument, TestPoint>();
  /** The latest point, while a block may still add to it. */
  private pending?: TestPoint;
  private heading?: string;
  private inBlock = false;
  private hasTap = false;
  private hasStopped = false;
  private errorCount = 0;

  constructor(
    private readonly listener: TapListener,
    private readonly producer: Producer = {},
  ) {}

  push(text: string): void {
    if (!this.hasStopped) this.lines.push(text);
  }

  /** Reports the latest test now, without waiting to see whether a block follows it. */
  settle(): void {
    if (!this.inBlock && this.pending?.nameBeforeBrace === undefined) this.conclude();
  }

  end(explained: boolean): void {
    this.lines.end();
    if (this.hasStopped) return;
    const unclosed = this.parser.end();
    for (const message of unclosed) this.take(message);
    if (unclosed[0]?.type === 'output') this.root.addProblem('The TAP ends inside a YAML block, so it is cut short.');
    this.conclude();
    this.abandonBelow(0);
    this.results.release();
    if (!this.hasTap) {
      const message = this.producer.isScript
        ? 'The file ran no tests and printed no TAP.'
        : 'There is no TAP here: no plan such as 1..3, and no line that starts with "ok" or "not ok".';
      if (!explained) this.listener.failed({ message });
      return;
    }
    const problems = this.root.close();
    for (const message of problems) this.listener.failed({ message });
    if (problems.length === 0 && !this.root.hasResults)
      this.listener.skipped(this.root.plan?.skip || 'it has no tests');
  }

  private takeLine(line: string): void {
    if (this.hasStopped) return;
    if (this.producer.numbersTests && !this.inBlock && UNNUMBERED.test(line)) {
      this.listener.printed(`${line}\n`);
      return;
    }
    const messages = this.parser.parseLine(this.producer.isScript ? line : line.replace(COLOUR, ''));
    this.inBlock = messages.length === 0;
    for (const message of messages) this.take(message);
  }

  private take({ type, content, depth = 0 }: ProtocolMessage): void {
    if (type === 'output') this.takeOther(content);
    else if (type === 'comment') this.takeComment(content, depth);
    else if (type === 'bailout') this.stop(`Bail out! ${content}`.trim());
    else if (type === 'error') this.takeError(content);
    else if (type === 'metadata' && this.pending) applyMetadata(this.pending.test, content);
    else if (type === 'yaml' && this.pending) this.pending.yaml = content;
    else if (type === 'yaml') this.listener.printed(`${content}\n`);
    else if (type !== 'test' && type !== 'plan' && type !== 'pragma' && type !== 'version') return;
    else if (depth > MAX_DEPTH) this.stop(`Subtests are nested more than ${MAX_DEPTH} deep, which is the limit.`);
    else if (type === 'test') this.takeTest(content, depth);
    else if (type !== 'version' || depth === 0 || depth >= this.open.length) {
      const document = this.enter(depth);
      if (type === 'plan') {
        this.abandonBelow(depth);
        document.addPlan(content);
      } else if (type === 'pragma' && content.name === 'strict' && document === this.open.at(-1)) {
        // While a subtest is open, a line of its parent's is not TAP.
        document.strict = content.enabled;
      }
    }
  }

  /** Opens subtests down to this depth, and returns the document there. */
  private enter(depth: number): TapDocument {
    this.hasTap = true;
    const point = this.pending;
    if (point?.nameBeforeBrace !== undefined && !point.subtest && depth >= this.open.length) {
      this.pending = undefined;
      point.test.name = point.nameBeforeBrace || point.test.name;
      point.subtest = new TapDocument(point.document, point.test.name);
      this.braced.set(point.subtest, point);
      this.open.push(point.subtest);
    }
    this.conclude();
    while (this.open.length <= depth) {
      const parent = this.open[this.open.length - 1];
      this.open.push(new TapDocument(parent, parent.announced));
      parent.announced = undefined;
    }
    return this.open[depth];
  }

  private takeTest(result: TestResult, depth: number): void {
    const document = this.enter(depth);
    this.abandonBelow(this.braced.has(this.open[depth + 1]) ? depth : depth + 1);
    this.pending = toTestPoint(result, document);
    if (this.open.length > depth + 1) this.pending.subtest = this.open.pop();
    if (!document.announcedInside) this.pending.expectedName = this.pending.subtest?.name;
    if (this.heading) this.pending.test.name = `${this.heading} > ${this.pending.test.name}`;
    document.announced = undefined;
  }

  private takeComment(text: string, depth: number): void {
    const subtest = SUBTEST.exec(text);
    if (subtest && depth <= MAX_DEPTH) {
      this.announce(subtest[1]?.replace(/\\([\\#])/g, '$1'), depth);
    } else if (this.root.plan && TOTALS.test(text)) this.conclude();
    else if (this.producer.isTape && text.startsWith('SKIP ')) {
      this.conclude();
      this.results.add(toOutcome({ ok: true, description: text.slice(5), directive: { type: 'skip' } }), this.root);
    } else if (this.producer.isTape) this.heading = text.replace(/^TODO /, '');
    else this.listener.printed(`# ${text}\n`);
  }

  /** Older producers indent the comment with the subtest that it names, and newer ones with its parent. */
  private announce(name: string | undefined, depth: number): void {
    const innermost = this.open[this.open.length - 1];
    const isIndented =
      depth === this.open.length && innermost.announced === undefined && this.pending?.nameBeforeBrace === undefined;
    if (isIndented) this.conclude();
    const parent = isIndented ? innermost : this.enter(depth);
    parent.announced = name;
    parent.announcedInside = isIndented;
  }

  private takeError({ testNumber, error }: ErrorReport): void {
    if (testNumber !== undefined && this.pending) {
      if (this.pending.test.failures.length < MAX_ERRORS) this.pending.test.failures.push(error);
    } else if (testNumber !== undefined && this.root.hasResults) this.listener.printed(`${error.message}\n`);
    else if (this.errorCount++ < MAX_ERRORS) this.listener.failed(error);
  }

  private takeOther(line: string): void {
    const text = line.trim();
    if (!text) {
      if (!this.hasTap) this.listener.printed('\n');
      return;
    }
    if (text === '{' && this.pending && !this.producer.isScript) {
      this.pending.nameBeforeBrace = this.pending.test.name;
      return;
    }
    this.conclude();
    const depth = Math.min(Math.floor(line.search(/\S/) / 4), this.open.length - 1);
    const point = text === '}' ? this.braced.get(this.open[depth + 1]) : undefined;
    if (point) {
      this.abandonBelow(depth + 1);
      this.braced.delete(this.open.pop() as TapDocument);
      this.pending = point;
      return;
    }
    const document = this.open[depth];
    if (document.strict) document.addProblem(`With pragma +strict, this line must be TAP: ${text.slice(0, 200)}`);
    this.listener.printed(`${line}\n`);
  }

  private conclude(): void {
    const point = this.pending;
    if (!point) return;
    this.pending = undefined;
    const test = concludeTestPoint(point, this.producer.isScript === true);
    if (test) this.results.add(test, point.document);
    else if (point.document === this.root) this.results.release();
  }

  /** Fails the subtests that are open below this depth, because the lines that would close them have not come. */
  private abandonBelow(depth: number): void {
    const abandoned = this.open.splice(depth + 1);
    const innermost = abandoned.at(-1);
    if (!innermost?.parent) return;
    const message = 'This subtest did not finish: the line that closes it is missing.';
    this.results.add(failedOutcome(innermost.name ?? 'unnamed subtest', { message }), innermost.parent);
    this.open[depth].hasFailures = true;
    for (const document of abandoned) this.braced.delete(document);
  }

  private stop(message: string): void {
    this.conclude();
    this.results.release();
    this.listener.failed({ message });
    this.hasStopped = true;
  }
}
