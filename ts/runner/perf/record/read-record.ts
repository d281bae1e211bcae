import { createReadStream, statSync } from 'node:fs';
import { UsageError } from '../../usage-error.js';
import { parseRecord } from './parse-record.js';
import type { RunRecord } from './run-record.js';

const MAX_MIB = 128;
export const MAX_RECORD_BYTES: number = MAX_MIB * 2 ** 20;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file. Write one with tstest --save FILE',
  EISDIR: 'it is a folder',
};

async function readBytes(path: string): Promise<Buffer> {
  const tooLarge = new Error(`it is larger than the limit of ${MAX_MIB} MiB`);
  if (statSync(path).size > MAX_RECORD_BYTES) throw tooLarge;
  // A pipe, as in <(git show main:run.json), has no size to ask for.
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of createReadStream(path)) {
    size += chunk.length;
    if (size > MAX_RECORD_BYTES) throw tooLarge;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Rejects with a `UsageError` that names the file and what is wrong with it. */
export async function readRecord(path: string): Promise<RunRecord> {
  const bytes = await readBytes(path).catch(({ code = '', message }: NodeJS.ErrnoException) => {
    throw new UsageError(`Cannot read the record ${path}: ${REASONS[code] ?? message}.`);
  });
  return parseRecord(bytes, path);
}
