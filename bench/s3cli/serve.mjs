// Runs our server, checking signatures, and prints its port: node serve.mjs [FOLDER]. Without a folder it is in memory.
import { SmartStorage } from '../../dist/server.js';
import { BUCKET, CREDENTIALS } from '../server/servers.mjs';

const directory = process.argv[2];
const server = await SmartStorage.createAndStart({
  server: { port: 0, silent: true },
  storage: directory ? { directory } : { inMemory: true },
  auth: { enabled: true, credentials: [CREDENTIALS] },
});
await server.createBucket(BUCKET);
console.log((await server.getStorageDescriptor()).port);
// Ends with the benchmark, however that ends.
process.stdin.on('end', () => process.exit()).resume();
