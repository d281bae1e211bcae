import { StorageError } from '../../storage/index.js';
import { checkPageSize } from '../listing/index.js';

/** Both poll: the published package reserves `websocket`, and polls too. */
export type TBucketWatcherMode = 'poll' | 'websocket';

export interface IBucketWatcherOptions {
  mode?: TBucketWatcherMode;
  /** Only keys that start with this text. */
  prefix?: string;
  /** The pause between the end of one poll and the start of the next. 5,000 by default. */
  pollIntervalMs?: number;
  /** `changeSubject` then gives arrays: the changes of each such span that had any. */
  bufferTimeMs?: number;
  /** What exists at the start is reported as added. */
  includeInitial?: boolean;
  /** The most keys that one request lists. 1,000 is the default and the ceiling. */
  pageSize?: number;
}

export interface WatcherSettings extends IBucketWatcherOptions {
  pollIntervalMs: number;
}

/** A timer that is set for longer fires at once. */
const MAX_DELAY = 2 ** 31 - 1;

export function readWatcherOptions(options: IBucketWatcherOptions): WatcherSettings {
  for (const name of ['pollIntervalMs', 'bufferTimeMs'] as const) {
    const delay = options[name] ?? 0;
    if (typeof delay === 'number' && delay >= 0 && delay <= MAX_DELAY) continue;
    const given = typeof delay === 'string' ? JSON.stringify(delay) : delay;
    throw new StorageError('InvalidArgument', `${name} is a number from 0 to ${MAX_DELAY} (24 days), not ${given}.`);
  }
  return { ...options, pollIntervalMs: options.pollIntervalMs ?? 5000, pageSize: checkPageSize(options.pageSize) };
}
