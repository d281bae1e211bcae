export { abortHeaders } from './abort-headers.js';
export { runLifecycle } from './run-lifecycle.js';
