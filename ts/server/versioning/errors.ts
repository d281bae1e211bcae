import type { ErrorTable } from '../protocol/index.js';

export const versioningErrors = {} as const satisfies ErrorTable;
