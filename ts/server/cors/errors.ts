import type { ErrorTable } from '../protocol/index.js';

export const corsErrors = {
  AccessForbidden: [403, 'No CORS rule allows this request.'],
  BadRequest: [400, 'The request lacks a header that it needs.'],
  NoSuchCORSConfiguration: [404, 'The CORS configuration does not exist'],
} as const satisfies ErrorTable;
