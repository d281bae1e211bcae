import type { Row } from '../http/routes.js';
import { deleteBucketCors, getBucketCors, putBucketCors } from './bucket-cors.js';

export const corsRoutes = {
  GetBucketCors: ['GET /bucket?cors', 's3:GetBucketCORS', getBucketCors],
  PutBucketCors: ['PUT /bucket?cors', 's3:PutBucketCORS', putBucketCors],
  DeleteBucketCors: ['DELETE /bucket?cors', 's3:PutBucketCORS', deleteBucketCors],
} satisfies Record<string, Row>;
