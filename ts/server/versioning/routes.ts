import type { Row } from '../http/routes.js';
import { getBucketVersioning, putBucketVersioning } from './bucket-versioning.js';
import { listObjectVersions } from './list-object-versions.js';

export const versioningRoutes = {
  GetBucketVersioning: ['GET /bucket?versioning', 's3:GetBucketVersioning', getBucketVersioning],
  PutBucketVersioning: ['PUT /bucket?versioning', 's3:PutBucketVersioning', putBucketVersioning],
  ListObjectVersions: ['GET /bucket?versions', 's3:ListBucketVersions', listObjectVersions],
} satisfies Record<string, Row>;
