/** Longer lines are cut: no TAP line is near it, and a stream without line breaks must not fill memory. */
const MAX_LINE_LENGTH = 16 * 1024 * 1024;

/** Turns text that is cut anywhere into whole lines, which end in LF, CRLF or CR. */
export class LineSplitter {
  private pending = '';
  private afterReturn = false;

  constructor(private readonly onLine: (line: string) => void) {}

  push(text: string): void {
    if (!text) return;
    const pieces = (this.afterReturn && text[0] === '\n' ? text.slice(1) : text).split(/\r\n?|\n/);
    this.afterReturn = text.endsWith('\r');
    const last = pieces.length - 1;
    for (const [index, piece] of pieces.entries()) {
      this.pending += piece.slice(0, MAX_LINE_LENGTH - this.pending.length);
      if (index === last) break;
      this.onLine(this.pending);
      this.pending = '';
    }
  }

  end(): void {
    if (this.pending) this.onLine(this.pending);
    this.pending = '';
  }
}
