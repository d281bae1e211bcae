import type { ErrorTable } from '../protocol/index.js';

export const lifecycleErrors = {
  NoSuchLifecycleConfiguration: [404, 'The bucket has no lifecycle configuration.'],
} as const satisfies ErrorTable;
