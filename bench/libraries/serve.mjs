// Our server, checking signatures, as a child that takes commands: fork serve.mjs [FOLDER]
import { SmartStorage } from '../../dist/server.js';
import { BUCKET, CREDENTIALS } from '../server/servers.mjs';

const BATCH = 10_000;
const directory = process.argv[2];
const server = await SmartStorage.createAndStart({
  server: { port: 0, silent: true },
  storage: directory ? { directory } : { inMemory: true },
  auth: { enabled: true, credentials: [CREDENTIALS] },
});
await server.createBucket(BUCKET);

const COMMANDS = {
  async replaceObjects(objects) {
    await server.reset();
    await server.seed({ [BUCKET]: objects });
  },
  async addKeys(count) {
    for (let start = 0; start < count; start += BATCH) {
      const keys = Array.from({ length: Math.min(BATCH, count - start) }, (_, index) => `object-${start + index}`);
      await server.seed({ [BUCKET]: Object.fromEntries(keys.map((key) => [key, ''])) });
    }
  },
  countRequests: () => server.requests.count(),
};

process.on('message', async ([name, argument]) => process.send([await COMMANDS[name](argument)]));
// Ends with the benchmark, however that ends.
process.on('disconnect', () => process.exit());
const { port, accessKey, accessSecret } = await server.getStorageDescriptor();
process.send([{ endpoint: '127.0.0.1', port, useSsl: false, accessKey, accessSecret }]);
