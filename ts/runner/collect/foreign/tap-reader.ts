import type { Verdicts } from '../judge.js';

export interface TapListener extends Pick<Verdicts, 'ended' | 'failed' | 'skipped'> {
  /** Text that is no result: comments, and lines that are not TAP. */
  printed(text: string): void;
}

/** Judges the TAP in a text that is cut anywhere. */
export interface TapReader {
  push(text: string): void;
  /** `explained` when the file has failed anyway, so that having no TAP at all needs no message of its own. */
  end(explained: boolean): void;
}
