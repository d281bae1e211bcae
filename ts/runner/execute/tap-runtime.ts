import { createReadStream } from 'node:fs';
import { addAbortSignal } from 'node:stream';
import { detectEncoding } from '../../text/index.js';
import { STANDARD_INPUT } from '../discover/file-markers.js';
import type { FileEnd, FileInput, FileSink, PreparedFile, Runtime } from './runtime.js';

const ENCODING_BYTES = 4;
const NOT_UNICODE = 'Some characters are unreadable and show as \ufffd. TAP must be saved as UTF-8 or UTF-16.';

async function* decode(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let start = Buffer.alloc(0);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of chunks) {
    if (decoder) yield decoder.decode(chunk, { stream: true });
    else {
      start = Buffer.concat([start, chunk]);
      if (start.length < ENCODING_BYTES) continue;
      decoder = new TextDecoder(detectEncoding(start));
      yield decoder.decode(start, { stream: true });
    }
  }
  yield decoder ? decoder.decode() : start.toString();
}

async function read(path: string, sink: FileSink, signal: AbortSignal): Promise<FileEnd> {
  const isPiped = path === STANDARD_INPUT;
  if (isPiped && process.stdin.isTTY) {
    sink.fail({ message: '"-" reads TAP from a pipe, but standard input is a terminal. Try `command | tstest -`.' });
    return { type: 'failed' };
  }
  try {
    const input = addAbortSignal(signal, isPiped ? process.stdin : createReadStream(path));
    let isDamaged = false;
    for await (const text of decode(input)) {
      isDamaged ||= text.includes('\ufffd');
      sink.output('stdout', Buffer.from(text));
    }
    if (isDamaged) sink.warn(NOT_UNICODE);
    return { type: 'exit', code: 0 };
  } catch (error) {
    if (!signal.aborted) sink.fail({ message: `The TAP cannot be read: ${(error as Error).message}` });
    return { type: 'failed' };
  }
}

/** Runs nothing: it passes a .tap file or standard input on, as the output of a file that has exited with 0. */
export class TapRuntime implements Runtime {
  prepare({ planned }: FileInput): PreparedFile {
    return { run: (sink, signal) => read(planned.absolutePath, sink, signal), discard: async () => {} };
  }

  async close(): Promise<void> {}
}
