import type { Writable } from 'node:stream';
import { send } from './channel.js';
import { Frame, type FrameType } from './frames.js';

const PIECE_BYTES = 64 * 1024;

function redirect(stream: Writable, type: FrameType): void {
  stream._writev = undefined;
  stream._write = (chunk: string | Uint8Array, encoding: BufferEncoding, done: () => void): void => {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk;
    for (let start = 0; start < bytes.length; start += PIECE_BYTES)
      send(type, bytes.subarray(start, start + PIECE_BYTES));
    done();
  };
}

/** Sends `process.stdout` and `process.stderr` through the channel. Node makes each on first use, and so do we. */
export function captureOutput(): void {
  for (const name of ['stdout', 'stderr'] as const) {
    const create = Object.getOwnPropertyDescriptor(process, name)?.get;
    let stream: Writable | undefined;
    Object.defineProperty(process, name, {
      configurable: true,
      enumerable: true,
      get(): Writable | undefined {
        if (!stream) {
          stream = create?.call(process) as Writable;
          redirect(stream, Frame[name]);
        }
        return stream;
      },
    });
  }
}
