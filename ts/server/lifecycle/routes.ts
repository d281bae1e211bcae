import type { Row } from '../http/routes.js';
import {
  deleteBucketLifecycle,
  getBucketLifecycleConfiguration,
  putBucketLifecycleConfiguration,
} from './operations.js';

export const lifecycleRoutes = {
  GetBucketLifecycleConfiguration: [
    'GET /bucket?lifecycle',
    's3:GetLifecycleConfiguration',
    getBucketLifecycleConfiguration,
  ],
  PutBucketLifecycleConfiguration: [
    'PUT /bucket?lifecycle',
    's3:PutLifecycleConfiguration',
    putBucketLifecycleConfiguration,
  ],
  DeleteBucketLifecycle: ['DELETE /bucket?lifecycle', 's3:PutLifecycleConfiguration', deleteBucketLifecycle],
} satisfies Record<string, Row>;
