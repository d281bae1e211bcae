import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../usage-error.js';
import { NotARecordError } from './parse-record.js';
import { readRecord } from './read-record.js';
import type { RunRecord } from './run-record.js';

const MAX_MIB = 512;

export interface History {
  /** Oldest first, by when each run started: a CI cache or a copy does not keep file times. */
  records: RunRecord[];
  /** Why each file that may have been a record could not be read. */
  problems: string[];
}

function listFiles(folder: string): string[] {
  try {
    const paths = readdirSync(folder)
      .filter((name) => /^[^.].*\.json$/is.test(name))
      .sort()
      .map((name) => join(folder, name));
    const bytes = paths.reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0);
    if (bytes > MAX_MIB * 2 ** 20) throw new Error(`they exceed the limit of ${MAX_MIB} MiB. Remove the oldest`);
    return paths;
  } catch (error) {
    throw new UsageError(`Cannot read the records in ${folder}: ${(error as Error).message}.`);
  }
}

/** Reads the .json files directly in a folder, and passes over those of other kinds. */
export async function readHistory(folder: string): Promise<History> {
  const history: History = { records: [], problems: [] };
  for (const path of listFiles(folder)) {
    try {
      history.records.push(await readRecord(path));
    } catch (error) {
      if (!(error instanceof NotARecordError)) history.problems.push((error as Error).message);
    }
  }
  history.records.sort((a, b) => Date.parse(a.startedAt) - Date.parse(b.startedAt));
  return history;
}
