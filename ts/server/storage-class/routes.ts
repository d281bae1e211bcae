import type { Row } from '../http/routes.js';
import { restoreObject } from './restore-object.js';

export const storageClassRoutes = {
  RestoreObject: ['POST /bucket/key?restore', 's3:RestoreObject', restoreObject],
} satisfies Record<string, Row>;
