import type { Row } from '../http/routes.js';
import { deleteBucketEncryption, getBucketEncryption, putBucketEncryption } from './operations.js';

export const encryptionRoutes = {
  GetBucketEncryption: ['GET /bucket?encryption', 's3:GetEncryptionConfiguration', getBucketEncryption],
  PutBucketEncryption: ['PUT /bucket?encryption', 's3:PutEncryptionConfiguration', putBucketEncryption],
  DeleteBucketEncryption: ['DELETE /bucket?encryption', 's3:PutEncryptionConfiguration', deleteBucketEncryption],
  UpdateObjectEncryption: ['PUT /bucket/key?encryption', 's3:UpdateObjectEncryption'],
} satisfies Record<string, Row>;
