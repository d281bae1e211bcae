import type { Row } from '../http/routes.js';

export const versioningRoutes = {
  GetBucketVersioning: ['GET /bucket?versioning', 's3:GetBucketVersioning'],
  PutBucketVersioning: ['PUT /bucket?versioning', 's3:PutBucketVersioning'],
  ListObjectVersions: ['GET /bucket?versions', 's3:ListBucketVersions'],
} satisfies Record<string, Row>;
