import type { Row } from '../http/routes.js';
import { getObjectLockConfiguration, putObjectLockConfiguration } from './lock-configuration.js';
import { getObjectLegalHold, getObjectRetention, putObjectLegalHold, putObjectRetention } from './object-locks.js';

export const lockRoutes = {
  GetObjectLockConfiguration: [
    'GET /bucket?object-lock',
    's3:GetBucketObjectLockConfiguration',
    getObjectLockConfiguration,
  ],
  PutObjectLockConfiguration: [
    'PUT /bucket?object-lock',
    's3:PutBucketObjectLockConfiguration',
    putObjectLockConfiguration,
  ],
  GetObjectRetention: ['GET /bucket/key?retention', 's3:GetObjectRetention', getObjectRetention],
  PutObjectRetention: ['PUT /bucket/key?retention', 's3:PutObjectRetention', { authorisesItself: putObjectRetention }],
  GetObjectLegalHold: ['GET /bucket/key?legal-hold', 's3:GetObjectLegalHold', getObjectLegalHold],
  PutObjectLegalHold: ['PUT /bucket/key?legal-hold', 's3:PutObjectLegalHold', { authorisesItself: putObjectLegalHold }],
} satisfies Record<string, Row>;
