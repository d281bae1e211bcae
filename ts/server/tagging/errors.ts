import type { ErrorTable } from '../protocol/index.js';

export const taggingErrors = {} as const satisfies ErrorTable;
