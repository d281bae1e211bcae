export type { AnsweredRequest } from './answered-request.js';
export { createHandler, type ServerState } from './create-handler.js';
export { OPERATION_NAMES } from './find-route.js';
export type { OperationName } from './routes.js';
