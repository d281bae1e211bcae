import type { Row } from '../http/routes.js';

export const corsRoutes = {
  GetBucketCors: ['GET /bucket?cors', 's3:GetBucketCORS'],
  PutBucketCors: ['PUT /bucket?cors', 's3:PutBucketCORS'],
  DeleteBucketCors: ['DELETE /bucket?cors', 's3:PutBucketCORS'],
} satisfies Record<string, Row>;
