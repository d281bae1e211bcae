import { readSync, writeSync } from 'node:fs';
import { CHANNEL_FD, encodeFrame, type FrameType, HEADER_BYTES } from './frames.js';

// Taken now, because a test may replace them.
const read = readSync;
const write = writeSync;
export const exit: (code?: number | string | null) => never = process.exit.bind(process);

/** Calls `transfer` until `length` bytes have moved. Without a runner at the other end there is nothing left to do. */
function transferAll(length: number, transfer: (offset: number) => number): void {
  for (let offset = 0; offset < length; ) {
    try {
      offset += transfer(offset) || exit(1);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'EAGAIN' && code !== 'EINTR') process.kill(process.pid, 'SIGKILL');
    }
  }
}

function receiveBytes(length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  transferAll(length, (offset) => read(CHANNEL_FD, bytes, offset, length - offset, null));
  return bytes;
}

/** Blocks until the runner's next frame has come, and returns its text. */
export function receive(): string {
  return receiveBytes(receiveBytes(HEADER_BYTES).readUInt32BE(1)).toString();
}

/** Blocks until the frame is out, so that a crash loses nothing and a slow reader slows the test down. */
export function send(type: FrameType, payload?: string | Uint8Array): void {
  const frame = encodeFrame(type, payload);
  transferAll(frame.length, (offset) => write(CHANNEL_FD, frame, offset));
}
