import { createRequire } from 'node:module';

/** Required, not imported: the package's CommonJS build is one file, and loads faster than its many ES modules. */
export const lmdb = (): typeof import('lmdb') => createRequire(import.meta.url)('lmdb');
