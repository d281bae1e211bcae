import type { ErrorTable } from '../protocol/index.js';

export const storageClassErrors = {} as const satisfies ErrorTable;
