import type { ObjectRecord } from '../store/index.js';

/** From warm to cold: lifecycle moves an object only further down. */
export const STORAGE_CLASSES = [
  'STANDARD',
  'REDUCED_REDUNDANCY',
  'STANDARD_IA',
  'INTELLIGENT_TIERING',
  'ONEZONE_IA',
  'GLACIER_IR',
  'GLACIER',
  'DEEP_ARCHIVE',
] as const;

export type StorageClass = (typeof STORAGE_CLASSES)[number];

/** The temporary copy of an archived object. Its state follows from the clock, so nothing has to run to change it. */
export interface Restore {
  tier: string;
  readyAt: number;
  expiresAt: number;
}

declare module '../store/records.js' {
  interface ObjectSettings {
    /** Unset for STANDARD. */
    storageClass?: StorageClass;
  }
  interface ObjectRecord {
    restore?: Restore;
  }
}

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

/** The classes that must be restored to be read, and how long each tier takes: the longest time that AWS gives. */
export const RESTORE_DELAYS: Partial<Record<StorageClass, Record<string, number>>> = {
  GLACIER: { Expedited: 5 * MINUTE, Standard: 5 * HOUR, Bulk: 12 * HOUR },
  DEEP_ARCHIVE: { Standard: 12 * HOUR, Bulk: 48 * HOUR },
};

/** The restore that is under way or done, unless its copy has expired. */
export function liveRestore({ restore }: ObjectRecord, now: number): Restore | undefined {
  return restore && now < restore.expiresAt ? restore : undefined;
}

export function canTransition(from: StorageClass, to: StorageClass): boolean {
  if (from === 'ONEZONE_IA' && to === 'GLACIER_IR') return false;
  return STORAGE_CLASSES.indexOf(from) < STORAGE_CLASSES.indexOf(to);
}
