import type { ErrorTable } from '../protocol/index.js';

export const lifecycleErrors = {} as const satisfies ErrorTable;
