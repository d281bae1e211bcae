import { StreamJudge } from './stream-judge.js';
import type { TapListener, TapReader } from './tap-reader.js';

/** How long a silent stream keeps its latest result back, in case a YAML block follows. */
const SILENCE_MS = 200;

/** Reads a .tap file or standard input, and reports each result as it arrives. */
export class LiveTap implements TapReader {
  private readonly judge: StreamJudge;
  private silence?: NodeJS.Timeout;

  constructor(listener: TapListener) {
    this.judge = new StreamJudge(listener);
  }

  push(text: string): void {
    this.judge.push(text);
    clearTimeout(this.silence);
    // The immediate lets input that is already waiting be read first, however late the timer was.
    const silence = setTimeout(() => setImmediate(() => this.silence === silence && this.judge.settle()), SILENCE_MS);
    this.silence = silence;
  }

  end(explained: boolean): void {
    clearTimeout(this.silence);
    this.silence = undefined;
    this.judge.end(explained);
  }
}
