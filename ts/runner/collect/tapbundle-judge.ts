import { type ProtocolMessage, ProtocolParser, type TestEvent } from '../../../ts_tapbundle_protocol/index.js';
import type { TestOutcome } from '../events.js';
import type { Verdicts } from './judge.js';
import { applyMetadata, failedOutcome, toOutcome } from './outcomes.js';

/** Judges a file by tapbundle's channel: every test that it planned must report exactly once. */
export class TapbundleJudge {
  /** Whether the file has used tapbundle at all. */
  active = false;
  private readonly parser = new ProtocolParser();
  private planned?: number;
  private names: string[] = [];
  private readonly startedAt = new Map<number, number>();
  private readonly reported = new Set<number>();
  private last?: TestOutcome;

  constructor(private readonly verdicts: Verdicts) {}

  /** Takes the lines of one `send`, which hold all that belongs to a result. */
  push(lines: string): void {
    this.active = true;
    for (const line of lines.split('\n')) for (const message of this.parser.parseLine(line)) this.take(message);
    this.flush();
  }

  /** Fails each test that never reported. `because` ends a sentence, as in "the process exited with code 0". */
  end(because: string, explained: boolean): void {
    if (this.planned === undefined) {
      const message =
        'The file registered tests but never called tap.start(). End it with `export default tap.start();`.';
      if (!explained) this.verdicts.failed({ message });
      return;
    }
    for (let number = 1; number <= this.planned; number++) {
      if (this.reported.has(number)) continue;
      const start = this.startedAt.get(number);
      const message = `This test did not ${start === undefined ? 'run' : 'finish'}: ${because}.`;
      const durationMs = start === undefined ? 0 : Math.round(performance.now() - start);
      this.verdicts.ended(failedOutcome(this.nameOf(number), { message }, durationMs));
    }
  }

  /** Whether `end` will find tests to fail. */
  get incomplete(): boolean {
    return this.planned !== undefined && this.reported.size < this.planned;
  }

  private take({ type, content }: ProtocolMessage): void {
    if (type === 'test') {
      this.flush();
      const number = content.testNumber ?? 0;
      if (this.reported.has(number) || number < 1 || number > (this.planned ?? 0)) {
        this.verdicts.failed({ message: `"${content.description}" reported a result that the plan has no place for.` });
      }
      this.reported.add(number);
      this.last = toOutcome(content);
    } else if (type === 'metadata' && this.last) applyMetadata(this.last, content);
    else if (type === 'error') {
      if (content.testNumber !== undefined && this.last) this.last.failures.push(content.error);
      else this.verdicts.failed(content.error);
    } else if (type === 'plan') this.planned = content.end;
    else if (type === 'event') this.takeEvent(content);
    else if (type === 'snapshot') this.verdicts.snapshot(content);
    else if (type === 'comment') this.verdicts.warned(content);
    else if (type === 'bailout') this.verdicts.failed({ message: `Bail out! ${content}` });
  }

  private takeEvent({ eventType, data }: TestEvent): void {
    if (eventType === 'file:plan' && Array.isArray(data.tests)) this.names = data.tests;
    if (eventType !== 'test:started' || typeof data.testNumber !== 'number') return;
    if (!this.startedAt.has(data.testNumber)) this.verdicts.started(this.nameOf(data.testNumber));
    this.startedAt.set(data.testNumber, performance.now());
  }

  private nameOf(number: number): string {
    return this.names[number - 1] ?? `test ${number}`;
  }

  private flush(): void {
    if (this.last) this.verdicts.ended(this.last);
    this.last = undefined;
  }
}
