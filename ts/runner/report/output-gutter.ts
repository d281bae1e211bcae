import { stripVTControlCharacters } from 'node:util';
import { printable } from '../../text/index.js';

/** Sets a file's own output behind a margin, so that it cannot pass for a result or drive the terminal. */
export class OutputGutter {
  private atLineStart = true;
  private shown = 0;
  private hidden = 0;

  constructor(
    private readonly margin: string,
    /** In characters. */
    private readonly limit: number,
  ) {}

  render(text: string): string {
    const part = text.slice(0, Math.max(0, this.limit - this.shown));
    this.shown += part.length;
    this.hidden += text.length - part.length;
    const safe = printable(stripVTControlCharacters(part).replace(/\r(?=\n|$)/g, ''), '\n\t');
    if (!safe) return '';
    const start = this.atLineStart ? this.margin : '';
    this.atLineStart = safe.endsWith('\n');
    return start + safe.replace(/\n(?!$)/g, `\n${this.margin}`);
  }

  /** Ends a line that the file left open. */
  breakLine(): string {
    const ending = this.atLineStart ? '' : '\n';
    this.atLineStart = true;
    return ending;
  }

  /** Says how much was left out, if anything. */
  describeHidden(): string | undefined {
    return this.hidden > 0 ? `… ${this.hidden} more characters of output; --verbose shows them all` : undefined;
  }
}
