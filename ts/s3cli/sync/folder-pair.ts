import type { ListedObject } from '../../storage/index.js';
import type { LocalFile } from './local-file.js';
import type { Side } from './open-side.js';
import type { Step } from './run-steps.js';
import type { Scan } from './scan-folder.js';
import type { SyncState } from './sync-state.js';

export type Direction = 'up' | 'down' | 'both';

/** A folder and a prefix during one sync. */
export interface FolderPair extends Side {
  direction: Direction;
  root: string;
  scan: Scan;
  state: SyncState;
  encrypts: boolean;
  /** Folders that have gained a name since the state was last saved. */
  unflushed: Set<string>;
  keyedFingerprint(key: string, hash: string): Promise<string>;
}

/** One name, and what each side has under it. */
export interface Entry {
  /** What the state knows it by. */
  id: string;
  path: string;
  key: string;
  local?: LocalFile;
  remote?: ListedObject;
}

export interface FolderStep extends Step, Entry {
  action: Exclude<Step['action'], 'copy'>;
}
