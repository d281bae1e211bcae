import type { Row } from '../http/routes.js';

export const storageClassRoutes = {
  RestoreObject: ['POST /bucket/key?restore', 's3:RestoreObject'],
} satisfies Record<string, Row>;
