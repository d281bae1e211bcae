/**
 * The runner and a worker talk over file descriptor 3, in frames: a type byte, a 32-bit length, and that many bytes.
 * What a test prints travels in frames of its own, so it keeps its order among the results but can never pass for one.
 */
export const CHANNEL_FD = 3;
export const HEADER_BYTES = 5;
/** As Node's own, for a module that is still awaiting when nothing is left to do. */
export const UNSETTLED_AWAIT_EXIT_CODE = 13;

/** How long a finished file may go on: time for a late timer to throw, or for a socket to close. */
export const GRACE_MS = 1000;

/** The flag of Node's that a worker needs in order to run many files, and by which it knows that it is to. */
export const SHARED_WORKER_FLAG = '--experimental-vm-modules';

export const Frame = {
  /** To the worker: a `Job` as JSON, or nothing to make it exit. */
  job: 1,
  /** To the worker: it is this file's turn. The text `inspect` makes it wait for a debugger. */
  go: 2,
  protocol: 3,
  stdout: 4,
  stderr: 5,
  /** A `Failure` as JSON. */
  failure: 6,
  warning: 7,
  /** The event loop has run dry. */
  idle: 8,
  /** A shared worker has ended its file, and can take another. */
  done: 9,
  /** A `PaceReport` from the worker, or the `PaceOrder` that answers it, as JSON. */
  pace: 10,
} as const;

export type FrameType = (typeof Frame)[keyof typeof Frame];

export function encodeFrame(type: FrameType, payload: string | Uint8Array = ''): Buffer {
  const length = Buffer.byteLength(payload);
  const frame = Buffer.allocUnsafe(HEADER_BYTES + length);
  frame[0] = type;
  frame.writeUInt32BE(length, 1);
  if (typeof payload === 'string') frame.write(payload, HEADER_BYTES);
  else frame.set(payload, HEADER_BYTES);
  return frame;
}

/** Puts frames together again from chunks that split them anywhere. */
export class FrameReader {
  private chunks: Buffer[] = [];
  private buffered = 0;
  private needed = HEADER_BYTES;

  constructor(private readonly onFrame: (type: number, payload: Buffer) => void) {}

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    if (this.buffered < this.needed) return;
    let bytes = this.chunks.length === 1 ? chunk : Buffer.concat(this.chunks);
    for (;;) {
      this.needed = HEADER_BYTES + (bytes.length < HEADER_BYTES ? 0 : bytes.readUInt32BE(1));
      if (bytes.length < this.needed) break;
      this.onFrame(bytes[0], bytes.subarray(HEADER_BYTES, this.needed));
      bytes = bytes.subarray(this.needed);
    }
    this.chunks = bytes.length > 0 ? [bytes] : [];
    this.buffered = bytes.length;
  }
}
