export { howToConnect } from './how-to-connect.js';
export { runServer } from './run-server.js';
