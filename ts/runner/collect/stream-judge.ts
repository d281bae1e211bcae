import { type Plan, type ProtocolMessage, ProtocolParser } from '../../../ts_tapbundle_protocol/index.js';
import type { Failure, TestOutcome } from '../events.js';
import type { Verdicts } from './judge.js';
import { LineSplitter } from './line-splitter.js';
import { applyMetadata, toOutcome } from './outcomes.js';

/** Judges a file that does not use tapbundle by the TAP that it prints. */
export class StreamJudge {
  private readonly parser = new ProtocolParser();
  private readonly lines = new LineSplitter((line) => this.takeAll(this.parser.parseLine(line)));
  private readonly tests: TestOutcome[] = [];
  private readonly failures: Failure[] = [];
  private plan?: Plan;

  push(text: string): void {
    this.lines.push(text);
  }

  end(verdicts: Verdicts, explained: boolean): void {
    this.lines.end();
    this.takeAll(this.parser.end());
    for (const test of this.tests) verdicts.ended(test);
    for (const failure of this.failures) verdicts.failed(failure);
    const planned = this.plan && this.plan.end - this.plan.start + 1;
    if (explained) return;
    if (planned === undefined) {
      const message =
        this.tests.length > 0
          ? 'The TAP has no plan, so it may be cut short.'
          : 'The file ran no tests and printed no TAP.';
      verdicts.failed({ message });
    } else if (planned !== this.tests.length) {
      verdicts.failed({ message: `The plan was for ${planned} tests, but ${this.tests.length} reported.` });
    } else if (planned === 0) verdicts.skipped(this.plan?.skip ?? 'its plan is empty');
  }

  private takeAll(messages: ProtocolMessage[]): void {
    for (const { type, content, depth } of messages) {
      const last = this.tests.at(-1);
      if (type === 'bailout') this.failures.push({ message: `Bail out! ${content}` });
      else if (depth) continue;
      else if (type === 'test') this.tests.push(toOutcome(content));
      else if (type === 'plan') this.plan = content;
      else if (type === 'metadata' && last) applyMetadata(last, content);
      else if (type === 'error') (last?.failures ?? this.failures).push(content.error);
      else if (type === 'yaml' && last?.status === 'failed') last.failures.push({ message: content });
    }
  }
}
