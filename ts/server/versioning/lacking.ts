import type { Lacking } from '../http/refuse-lacking.js';

export const versioningLacking: Lacking[] = [['x-amz-mfa', 'MFA delete']];
