import { Readable } from 'node:stream';
import type { ReplaySubject } from 'rxjs';
import type { StoredObject } from '../../storage/index.js';
import { loadRxjs } from '../listing/index.js';

/** The same memory, not a copy. */
export function toBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Not `Readable.from`, which cannot end a download that has not begun or that is waiting for the network. */
export function toNodeStream(object: StoredObject): Readable {
  const chunks = object[Symbol.asyncIterator]();
  return new Readable({
    read() {
      chunks.next().then(
        (step) => this.push(step.done ? null : step.value),
        (error: Error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      object.cancel().then(() => done(error));
      chunks.return?.().catch(() => {});
    },
  });
}

/** Its chunks are Buffers, on every provider. */
export function toWebStream(object: StoredObject): ReadableStream {
  const reader = object.stream().getReader();
  return new ReadableStream(
    {
      async pull(controller) {
        const step = await reader.read();
        if (step.done) controller.close();
        else controller.enqueue(toBuffer(step.value));
      },
      cancel: () => reader.cancel(),
    },
    { highWaterMark: 0 },
  );
}

/** Reads the whole body, whoever subscribes, and keeps it. The subject's own `unsubscribe` ends the download. */
export function toReplaySubject(object: StoredObject): ReplaySubject<Buffer> {
  const subject = new (loadRxjs().ReplaySubject)<Buffer>();
  const feed = async (): Promise<void> => {
    for await (const chunk of object) {
      if (subject.closed || subject.isStopped) return;
      subject.next(toBuffer(chunk));
    }
  };
  feed().then(
    () => subject.closed || subject.complete(),
    (error: unknown) => subject.closed || subject.error(error),
  );
  return subject;
}
