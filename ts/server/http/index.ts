import { ROUTES } from './routes.js';

export type { AnsweredRequest } from './answered-request.js';
export { createHandler } from './create-handler.js';
export type { ServerState } from './exchange.js';
export type { OperationName } from './routes.js';

/** Each with the request that it is, as in `PUT /bucket/key`. */
export const OPERATION_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries(ROUTES).map(([name, [request]]) => [name, request]),
);
