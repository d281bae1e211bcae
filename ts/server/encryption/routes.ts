import type { Row } from '../http/routes.js';

export const encryptionRoutes = {
  GetBucketEncryption: ['GET /bucket?encryption', 's3:GetEncryptionConfiguration'],
  PutBucketEncryption: ['PUT /bucket?encryption', 's3:PutEncryptionConfiguration'],
  DeleteBucketEncryption: ['DELETE /bucket?encryption', 's3:PutEncryptionConfiguration'],
  UpdateObjectEncryption: ['PUT /bucket/key?encryption', 's3:UpdateObjectEncryption'],
} satisfies Record<string, Row>;
