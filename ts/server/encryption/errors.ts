import type { ErrorTable } from '../protocol/index.js';

export const encryptionErrors = {
  InvalidEncryptionAlgorithmError: [400, 'The algorithm of a customer-provided key must be AES256.'],
} as const satisfies ErrorTable;
