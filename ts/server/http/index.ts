export { createHandler } from './create-handler.js';
export { OPERATION_NAMES } from './find-route.js';
export type { OperationName } from './routes.js';
