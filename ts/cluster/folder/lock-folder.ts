import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { ClusterError } from '../cluster-error.js';

const TAKEN = 75;

/**
 * Locks a node's folder, and gives a descriptor of it that holds the lock until every copy of it is closed. Gives
 * undefined if others still hold the lock after `seconds`.
 */
export async function lockFolder(directory: string, seconds: number): Promise<number | undefined> {
  const folder = openSync(directory, 'r');
  let code: unknown;
  try {
    // The lock belongs to the open folder, and so outlasts the program that takes it for us.
    const args = ['--timeout', String(seconds), '--conflict-exit-code', String(TAKEN), '3'];
    [code] = await once(spawn('flock', args, { stdio: ['ignore', 'ignore', 'ignore', folder] }), 'exit');
  } finally {
    if (code !== 0) closeSync(folder);
  }
  if (code === 0) return folder;
  if (code === TAKEN) return undefined;
  throw new ClusterError('ClusterFailed', `The folder ${directory} cannot be locked`, 'Use a folder on a local disk');
}
