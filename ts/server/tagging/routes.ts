import type { Row } from '../http/routes.js';
import {
  deleteBucketTagging,
  deleteObjectTagging,
  getBucketTagging,
  getObjectTagging,
  putBucketTagging,
  putObjectTagging,
} from './operations.js';

export const taggingRoutes = {
  GetBucketTagging: ['GET /bucket?tagging', 's3:GetBucketTagging', getBucketTagging],
  PutBucketTagging: ['PUT /bucket?tagging', 's3:PutBucketTagging', putBucketTagging],
  DeleteBucketTagging: ['DELETE /bucket?tagging', 's3:PutBucketTagging', deleteBucketTagging],
  GetObjectTagging: [
    'GET /bucket/key?tagging',
    ['s3:GetObjectTagging', 's3:GetObjectVersionTagging'],
    getObjectTagging,
  ],
  PutObjectTagging: [
    'PUT /bucket/key?tagging',
    ['s3:PutObjectTagging', 's3:PutObjectVersionTagging'],
    { authorisesItself: putObjectTagging },
  ],
  DeleteObjectTagging: [
    'DELETE /bucket/key?tagging',
    ['s3:DeleteObjectTagging', 's3:DeleteObjectVersionTagging'],
    deleteObjectTagging,
  ],
} satisfies Record<string, Row>;
