import { StorageError } from '../../storage/index.js';

export type DeleteMode = 'permanent' | 'trash';

/** A misspelt `trash` must not delete for good. */
export function deleteMode(options: { mode?: DeleteMode } | undefined): DeleteMode {
  const mode = typeof options === 'string' ? undefined : (options?.mode ?? 'permanent');
  if (mode === 'permanent' || mode === 'trash') return mode;
  throw new StorageError('InvalidArgument', "Pass { mode: 'permanent' } or { mode: 'trash' }. Nothing was deleted.");
}
