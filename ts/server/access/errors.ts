import type { ErrorTable } from '../protocol/index.js';

export const accessErrors = {} as const satisfies ErrorTable;
