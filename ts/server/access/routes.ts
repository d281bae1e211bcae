import type { Row } from '../http/routes.js';

export const accessRoutes = {
  GetBucketAcl: ['GET /bucket?acl', 's3:GetBucketAcl'],
  PutBucketAcl: ['PUT /bucket?acl', 's3:PutBucketAcl'],
  GetObjectAcl: ['GET /bucket/key?acl', ['s3:GetObjectAcl', 's3:GetObjectVersionAcl']],
  PutObjectAcl: ['PUT /bucket/key?acl', ['s3:PutObjectAcl', 's3:PutObjectVersionAcl']],
  GetBucketPolicy: ['GET /bucket?policy', 's3:GetBucketPolicy'],
  PutBucketPolicy: ['PUT /bucket?policy', 's3:PutBucketPolicy'],
  DeleteBucketPolicy: ['DELETE /bucket?policy', 's3:DeleteBucketPolicy'],
  GetBucketPolicyStatus: ['GET /bucket?policyStatus', 's3:GetBucketPolicyStatus'],
  GetPublicAccessBlock: ['GET /bucket?publicAccessBlock', 's3:GetBucketPublicAccessBlock'],
  PutPublicAccessBlock: ['PUT /bucket?publicAccessBlock', 's3:PutBucketPublicAccessBlock'],
  DeletePublicAccessBlock: ['DELETE /bucket?publicAccessBlock', 's3:PutBucketPublicAccessBlock'],
  GetBucketOwnershipControls: ['GET /bucket?ownershipControls', 's3:GetBucketOwnershipControls'],
  PutBucketOwnershipControls: ['PUT /bucket?ownershipControls', 's3:PutBucketOwnershipControls'],
  DeleteBucketOwnershipControls: ['DELETE /bucket?ownershipControls', 's3:PutBucketOwnershipControls'],
} satisfies Record<string, Row>;
