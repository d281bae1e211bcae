/** Text is gathered for this long before it is written, which saves a system call for most lines. */
const BATCH_MS = 10;
const BATCH_LENGTH = 64 * 1024;

/**
 * The command's stdout. Writes block, so a slow reader slows the run down instead of filling memory or losing the end.
 * Once the reader has gone, the rest is dropped quietly and the exit code still tells the truth.
 */
export class StandardOutput {
  readonly isTerminal: boolean = process.stdout.isTTY === true;
  private pending = '';
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor() {
    (process.stdout as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(true);
    process.stdout.on('error', () => {
      this.closed = true;
    });
  }

  readonly write = (text: string): void => {
    this.pending += text;
    if (this.pending.length >= BATCH_LENGTH) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), BATCH_MS);
  };

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.pending && !this.closed) process.stdout.write(this.pending);
    this.pending = '';
  }
}
