import type { Lacking } from '../http/refuse-lacking.js';

export const encryptionLacking: Lacking[] = [
  ['x-amz-server-side-encryption', 'server-side encryption'],
  ['x-amz-copy-source-server-side-encryption', 'server-side encryption'],
];
