export { runServer, type ServeOptions } from './run-server.js';
