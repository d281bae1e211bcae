import type { ErrorTable } from '../protocol/index.js';

export const storageClassErrors = {
  InvalidObjectState: [403, "The operation is not valid for the object's storage class"],
  InvalidStorageClass: [400, 'The storage class is not valid.'],
  RestoreAlreadyInProgress: [409, 'A restore of this object is already in progress.'],
} as const satisfies ErrorTable;
