import type { Row } from '../http/routes.js';

export const lockRoutes = {
  GetObjectLockConfiguration: ['GET /bucket?object-lock', 's3:GetBucketObjectLockConfiguration'],
  PutObjectLockConfiguration: ['PUT /bucket?object-lock', 's3:PutBucketObjectLockConfiguration'],
  GetObjectRetention: ['GET /bucket/key?retention', 's3:GetObjectRetention'],
  PutObjectRetention: ['PUT /bucket/key?retention', 's3:PutObjectRetention'],
  GetObjectLegalHold: ['GET /bucket/key?legal-hold', 's3:GetObjectLegalHold'],
  PutObjectLegalHold: ['PUT /bucket/key?legal-hold', 's3:PutObjectLegalHold'],
} satisfies Record<string, Row>;
