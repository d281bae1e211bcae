import type { Row } from '../http/routes.js';

export const taggingRoutes = {
  GetBucketTagging: ['GET /bucket?tagging', 's3:GetBucketTagging'],
  PutBucketTagging: ['PUT /bucket?tagging', 's3:PutBucketTagging'],
  DeleteBucketTagging: ['DELETE /bucket?tagging', 's3:PutBucketTagging'],
  GetObjectTagging: ['GET /bucket/key?tagging', ['s3:GetObjectTagging', 's3:GetObjectVersionTagging']],
  PutObjectTagging: ['PUT /bucket/key?tagging', ['s3:PutObjectTagging', 's3:PutObjectVersionTagging']],
  DeleteObjectTagging: ['DELETE /bucket/key?tagging', ['s3:DeleteObjectTagging', 's3:DeleteObjectVersionTagging']],
} satisfies Record<string, Row>;
