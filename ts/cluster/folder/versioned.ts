import { decodeText } from '../../text/index.js';
import { ClusterError } from '../cluster-error.js';

/** Of every record that a cluster keeps: in its folder, on a drive, with the monitors and in a token. */
export const VERSION = 1;

export function writeVersioned(record: object): string {
  return `${JSON.stringify({ version: VERSION, ...record }, undefined, 2)}\n`;
}

/** `what` names the record in an error. `isWhole` checks the fields that the reader relies on. */
export function readVersioned<T>(stored: Uint8Array | string, what: string, isWhole: (record: T) => unknown): T {
  let record: (T & { version?: unknown }) | undefined;
  let isUsable = false;
  try {
    record = JSON.parse(typeof stored === 'string' ? stored : decodeText(stored));
    isUsable = record?.version === VERSION && Boolean(isWhole(record));
  } catch {
    // The parser's message would quote the text, which holds keys.
  }
  if (isUsable) return record as T;
  if (Number(record?.version) > VERSION) {
    throw new ClusterError('NewerFormat', `A newer tstest-kit wrote ${what}`, 'Upgrade tstest-kit on this node');
  }
  throw new ClusterError('ClusterFailed', `Cannot read ${what}: it is damaged`, 'Restore it; no data has been touched');
}
