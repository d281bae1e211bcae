import type { Lacking } from '../http/refuse-lacking.js';

export const lockLacking: Lacking[] = [
  ['x-amz-object-lock-', 'object lock'],
  ['x-amz-bucket-object-lock-', 'object lock', ['false', 'False']],
];
