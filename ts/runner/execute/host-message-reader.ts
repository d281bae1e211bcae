import type { PaceOrder } from '../../../ts_tapbundle_protocol/index.js';
import type { Failure } from '../events.js';
import type { HostMessage } from './program-host.js';
import type { FileSink } from './runtime.js';

const LINE_FEED = 10;

/**
 * Takes the messages of a Deno or Bun host out of its stdout, and passes the rest on as output. A message is JSON in
 * pieces. Each piece is the token, then `+` or (for the last) `.`, then the text and a line feed.
 */
export class HostMessageReader implements FileSink {
  /** Whether the process ran out of things to do. */
  idle = false;
  private readonly token: Buffer;
  private unread: Buffer = Buffer.alloc(0);
  private json = '';

  constructor(
    token: string,
    private readonly sink: FileSink,
    private readonly resume: (order: PaceOrder) => void = () => {},
  ) {
    this.token = Buffer.from(token);
  }

  output(stream: 'stdout' | 'stderr', bytes: Uint8Array): void {
    if (stream === 'stderr') {
      this.sink.output(stream, bytes);
      return;
    }
    this.unread = Buffer.concat([this.unread, bytes]);
    for (let start = this.unread.indexOf(this.token); start >= 0; start = this.unread.indexOf(this.token)) {
      this.print(start);
      const end = this.unread.indexOf(LINE_FEED);
      if (end < 0) return;
      const piece = this.unread.toString('latin1', this.token.length, end);
      this.unread = this.unread.subarray(end + 1);
      this.json += piece.slice(1);
      if (piece[0] === '.') this.takeMessage();
    }
    const last = this.unread.lastIndexOf(this.token[0]);
    const mayBeToken = last >= 0 && this.token.indexOf(this.unread.subarray(last)) === 0;
    this.print(mayBeToken ? last : this.unread.length);
  }

  /** Passes on what was kept back in case it began a token. */
  end(): void {
    if (!this.unread.includes(this.token)) this.print(this.unread.length);
  }

  protocol(lines: string): void {
    this.sink.protocol(lines);
  }

  fail(failure: Failure): void {
    this.sink.fail(failure);
  }

  warn(message: string): void {
    this.sink.warn(message);
  }

  private print(length: number): void {
    if (length > 0) this.sink.output('stdout', this.unread.subarray(0, length));
    this.unread = this.unread.subarray(length);
  }

  private takeMessage(): void {
    const { json } = this;
    this.json = '';
    let message: HostMessage;
    try {
      message = JSON.parse(json);
    } catch {
      this.fail({ message: 'A result was damaged by something else that wrote to stdout at the same moment.' });
      return;
    }
    if (message.type === 'protocol') this.protocol(message.lines);
    else if (message.type === 'failure') this.fail(message.failure);
    else if (message.type === 'warning') this.warn(message.message);
    else if (message.type === 'pace') this.sink.paused?.(message.report, this.resume);
    else this.idle = true;
  }
}
