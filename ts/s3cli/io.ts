import type { Readable, Writable } from 'node:stream';
import type { ObjectStore } from '../storage/index.js';

/** All that one run of the command sees of the world. stdout and stderr are never ended. */
export interface S3cliIo {
  stdin: Readable & { isTTY?: boolean };
  stdout: Writable & { isTTY?: boolean; columns?: number };
  stderr: Writable & { isTTY?: boolean; columns?: number; rows?: number };
  env: Record<string, string | undefined>;
  cwd: string;
  home: string;
  /** Used in place of the store that the settings name, and left open. */
  store?: ObjectStore;
  /** Stops the command as Ctrl+C would. */
  signal?: AbortSignal;
}
