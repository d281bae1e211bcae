import { StreamJudge } from './stream-judge.js';
import type { TapListener, TapReader } from './tap-reader.js';

const MAX_HELD_LENGTH = 8 * 1024 * 1024;
const MAX_TAIL_LENGTH = 1024;
const FIRST_TAP = /TAP version \d|^ *(?:(?:not )?ok\b|\d+\.\.\d|bail out!|pragma |# Subtest|⟦TSTEST:)/im;
/** How the writes of node:test and tape begin. */
const STARTS_TAP = /^(?:TAP version \d+\n| *(?:# |(?:not )?ok \d+ |1\.\.\d+\n))/;
/** An unfinished line that what follows may yet make TAP. */
const MAY_BECOME_TAP = /^\s*(?:$|not\b|ok\b|#|\d+\.\.|bail\b)/i;

/**
 * Reads the stdout of a test file that has not used tapbundle so far. It still may, and then all that it printed is
 * mere output. So from the first line that looks like TAP, text is held back until the file ends or `dismiss` is called.
 */
export class PrintedTap implements TapReader {
  private held: string[] = [];
  private heldLength = 0;
  /** The unfinished line at the end of what was printed before anything was held. */
  private tail = '';
  private judge?: StreamJudge;
  /** The verdicts of a file that printed more than can be held. */
  private readonly postponed: (() => void)[] = [];

  constructor(private readonly listener: TapListener) {}

  push(text: string): void {
    if (this.judge) this.judge.push(text);
    else if (this.held.length === 0 && !FIRST_TAP.test(text) && !FIRST_TAP.test(this.tail + text)) {
      const unfinished = text.includes('\n') ? text.slice(text.lastIndexOf('\n') + 1) : this.tail + text;
      this.tail = unfinished.slice(0, MAX_TAIL_LENGTH);
      this.listener.printed(text);
    } else {
      this.held.push(text);
      this.heldLength += text.length;
      if (this.heldLength > MAX_HELD_LENGTH) this.judge = this.judgeHeld(this.postponing());
    }
  }

  /** The file uses tapbundle after all. */
  dismiss(): void {
    for (const text of this.held.splice(0)) this.listener.printed(text);
  }

  end(explained: boolean): void {
    (this.judge ?? this.judgeHeld(this.listener)).end(explained);
    for (const deliver of this.postponed) deliver();
  }

  private postponing(): TapListener {
    const { listener, postponed } = this;
    return {
      printed: (text) => listener.printed(text),
      ended: (test) => void postponed.push(() => listener.ended(test)),
      failed: (failure) => void postponed.push(() => listener.failed(failure)),
      skipped: (reason) => void postponed.push(() => listener.skipped(reason)),
    };
  }

  private judgeHeld(listener: TapListener): StreamJudge {
    const writes = this.held.splice(0);
    if (writes.length > 0 && !STARTS_TAP.test(writes[0]) && FIRST_TAP.test(this.tail + writes[0].split('\n', 1)[0]))
      writes.unshift(this.tail);
    // A test that leaves a line unfinished must not swallow the TAP line that is written next.
    let line = '';
    const text = writes
      .map((write) => {
        const separated = line && STARTS_TAP.test(write) && !MAY_BECOME_TAP.test(line) ? `\n${write}` : write;
        const lastBreak = separated.lastIndexOf('\n');
        line = (lastBreak < 0 ? line + separated : separated.slice(lastBreak + 1)).slice(0, MAX_TAIL_LENGTH);
        return separated;
      })
      .join('');
    const isTape = /^# tests \d+\n# pass {2}\d+$/m.test(text);
    const numbersTests = isTape || /^ +duration_ms: /m.test(text);
    const judge = new StreamJudge(listener, { isScript: true, isTape, numbersTests });
    judge.push(text);
    return judge;
  }
}
