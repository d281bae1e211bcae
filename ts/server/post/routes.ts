import type { Row } from '../http/routes.js';

export const postRoutes = {
  PostObject: ['POST /bucket', 's3:PutObject'],
} satisfies Record<string, Row>;
