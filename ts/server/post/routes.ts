import type { Row } from '../http/routes.js';
import { postObject } from './post-object.js';

export const postRoutes = {
  PostObject: ['POST /bucket', 's3:PutObject', { authorisesItself: postObject }],
} satisfies Record<string, Row>;
