import type { ErrorTable } from '../protocol/index.js';

export const postErrors = {} as const satisfies ErrorTable;
