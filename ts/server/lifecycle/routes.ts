import type { Row } from '../http/routes.js';

export const lifecycleRoutes = {
  GetBucketLifecycleConfiguration: ['GET /bucket?lifecycle', 's3:GetLifecycleConfiguration'],
  PutBucketLifecycleConfiguration: ['PUT /bucket?lifecycle', 's3:PutLifecycleConfiguration'],
  DeleteBucketLifecycle: ['DELETE /bucket?lifecycle', 's3:PutLifecycleConfiguration'],
} satisfies Record<string, Row>;
