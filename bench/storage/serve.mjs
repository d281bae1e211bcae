// Runs our server in memory with this many empty objects, and prints its port: node serve.mjs COUNT
import { SmartStorage } from '../../dist/server.js';
import { BUCKET, CREDENTIALS } from '../server/servers.mjs';

const BATCH = 10_000;
const count = Number(process.argv[2]);
const server = await SmartStorage.createAndStart({
  server: { port: 0, silent: true },
  storage: { inMemory: true },
  auth: { enabled: true, credentials: [CREDENTIALS] },
});
await server.createBucket(BUCKET);
for (let start = 0; start < count; start += BATCH) {
  const keys = Array.from({ length: Math.min(BATCH, count - start) }, (_, index) => `object-${start + index}`);
  await server.seed({ [BUCKET]: Object.fromEntries(keys.map((key) => [key, ''])) });
}
console.log((await server.getStorageDescriptor()).port);
// Ends with the benchmark, however that ends.
process.stdin.on('end', () => process.exit()).resume();
