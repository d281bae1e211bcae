import type { ErrorTable } from '../protocol/index.js';

export const encryptionErrors = {} as const satisfies ErrorTable;
