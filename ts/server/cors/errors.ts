import type { ErrorTable } from '../protocol/index.js';

export const corsErrors = {} as const satisfies ErrorTable;
