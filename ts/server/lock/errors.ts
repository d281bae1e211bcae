import type { ErrorTable } from '../protocol/index.js';

export const lockErrors = {} as const satisfies ErrorTable;
