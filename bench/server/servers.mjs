import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export const BUCKET = 'bench';
export const CREDENTIALS = { accessKeyId: 'bench', secretAccessKey: 'a secret for the benchmark' };

async function ours(config) {
  const { SmartStorage } = await import('../../dist/server.js');
  const server = await SmartStorage.createAndStart({ server: { port: 0, silent: true }, ...config });
  await server.createBucket(BUCKET);
  return (await server.getStorageDescriptor()).port;
}

const { prototype } = process.getBuiltinModule('node:net').Server;
const { listen } = prototype;

/** fauxqs listens on every interface, and has no setting for that. */
function keepToLoopback() {
  prototype.listen = function (options, ...rest) {
    return listen.call(this, { ...options, host: '127.0.0.1' }, ...rest);
  };
}

/** Each starts a server with one bucket, with its logs off, and gives its port. */
export const SERVERS = {
  memory: () => ours({ storage: { inMemory: true } }),
  signed: () => ours({ storage: { inMemory: true }, auth: { enabled: true, credentials: [CREDENTIALS] } }),
  disk: ({ folder }) => ours({ storage: { directory: folder } }),
  async fauxqs({ peers }) {
    keepToLoopback();
    const { startFauxqs } = await import(pathToFileURL(join(peers, 'node_modules/fauxqs/dist/app.js')).href);
    const server = await startFauxqs({ port: 0, logger: false });
    server.createBucket(BUCKET);
    return server.port;
  },
  async s3rver({ peers, folder }) {
    const S3rver = createRequire(join(peers, 'package.json'))('s3rver');
    const options = { address: '127.0.0.1', port: 0, silent: true, directory: folder };
    return (await new S3rver({ ...options, configureBuckets: [{ name: BUCKET }] }).run()).port;
  },
  /** The least that Node can do: bodies in a Map, and an MD5 of each. */
  async bare() {
    const { hash } = process.getBuiltinModule('node:crypto');
    const bodies = new Map();
    const server = process.getBuiltinModule('node:http').createServer((request, response) => {
      if (request.method === 'GET') return response.end(bodies.get(request.url));
      const chunks = [];
      request.on('data', (chunk) => chunks.push(chunk));
      request.on('end', () => {
        const body = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
        bodies.set(request.url, body);
        response.setHeader('etag', `"${hash('md5', body)}"`).end();
      });
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    return server.address().port;
  },
};
