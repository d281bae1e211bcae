// A server in a process of its own, on the folder that the command line names. It prints its URL.
import { SmartStorage } from '../../../ts/server/index.js';

const server = await SmartStorage.createAndStart({
  server: { port: 0, silent: true },
  storage: { directory: process.argv[2] },
});
await server.createBucket('bucket');
console.log((await server.getStorageDescriptor()).url);
process.stdin.resume().on('end', () => process.exit());
