export { howToConnect } from './how-to-connect.js';
export { runServer, type ServeOptions } from './run-server.js';
