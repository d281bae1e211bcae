import type { Row } from '../http/routes.js';
import { getBucketAcl, getObjectAcl, putBucketAcl, putObjectAcl } from './acl-operations.js';
import {
  deleteBucketOwnershipControls,
  getBucketOwnershipControls,
  putBucketOwnershipControls,
} from './ownership-controls.js';
import { deleteBucketPolicy, getBucketPolicy, getBucketPolicyStatus, putBucketPolicy } from './policy-operations.js';
import { deletePublicAccessBlock, getPublicAccessBlock, putPublicAccessBlock } from './public-access-block.js';

export const accessRoutes = {
  GetBucketAcl: ['GET /bucket?acl', 's3:GetBucketAcl', getBucketAcl],
  PutBucketAcl: ['PUT /bucket?acl', 's3:PutBucketAcl', putBucketAcl],
  GetObjectAcl: ['GET /bucket/key?acl', ['s3:GetObjectAcl', 's3:GetObjectVersionAcl'], getObjectAcl],
  PutObjectAcl: ['PUT /bucket/key?acl', ['s3:PutObjectAcl', 's3:PutObjectVersionAcl'], putObjectAcl],
  GetBucketPolicy: ['GET /bucket?policy', 's3:GetBucketPolicy', getBucketPolicy],
  PutBucketPolicy: ['PUT /bucket?policy', 's3:PutBucketPolicy', putBucketPolicy],
  DeleteBucketPolicy: ['DELETE /bucket?policy', 's3:DeleteBucketPolicy', deleteBucketPolicy],
  GetBucketPolicyStatus: ['GET /bucket?policyStatus', 's3:GetBucketPolicyStatus', getBucketPolicyStatus],
  GetPublicAccessBlock: ['GET /bucket?publicAccessBlock', 's3:GetBucketPublicAccessBlock', getPublicAccessBlock],
  PutPublicAccessBlock: ['PUT /bucket?publicAccessBlock', 's3:PutBucketPublicAccessBlock', putPublicAccessBlock],
  DeletePublicAccessBlock: [
    'DELETE /bucket?publicAccessBlock',
    's3:PutBucketPublicAccessBlock',
    deletePublicAccessBlock,
  ],
  GetBucketOwnershipControls: [
    'GET /bucket?ownershipControls',
    's3:GetBucketOwnershipControls',
    getBucketOwnershipControls,
  ],
  PutBucketOwnershipControls: [
    'PUT /bucket?ownershipControls',
    's3:PutBucketOwnershipControls',
    putBucketOwnershipControls,
  ],
  DeleteBucketOwnershipControls: [
    'DELETE /bucket?ownershipControls',
    's3:PutBucketOwnershipControls',
    deleteBucketOwnershipControls,
  ],
} satisfies Record<string, Row>;
