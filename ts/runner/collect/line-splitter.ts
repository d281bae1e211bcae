/** Longer lines are cut: no TAP line is near it, and a stream without line breaks must not fill memory. */
const MAX_LINE_LENGTH = 16 * 1024 * 1024;

/** Turns text that is cut anywhere into whole lines. */
export class LineSplitter {
  private pending = '';

  constructor(private readonly onLine: (line: string) => void) {}

  push(text: string): void {
    const pieces = text.split('\n');
    const last = pieces.length - 1;
    for (const [index, piece] of pieces.entries()) {
      if (this.pending.length < MAX_LINE_LENGTH) this.pending += piece;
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
