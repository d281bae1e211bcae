import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openStore } from '../../dist/storage.js';
import { installPeers } from '../peers.mjs';
import { BUCKET, CREDENTIALS } from '../server/servers.mjs';

process.env.AWS_EC2_METADATA_DISABLED = 'true';
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

const scratchFolders = [];
process.on('exit', () => {
  for (const folder of scratchFolders) rmSync(folder, { recursive: true, force: true });
});

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tstest-bench-'));
  scratchFolders.push(folder);
  return folder;
}

/** Our server in another process, in memory and checking signatures. */
export async function startServer(objects = 0) {
  const script = fileURLToPath(new URL('./serve.mjs', import.meta.url));
  const child = spawn(process.execPath, [script, String(objects)], { stdio: ['pipe', 'pipe', 'inherit'] });
  const endpoint = `http://127.0.0.1:${Number(String((await once(child.stdout, 'data'))[0]))}`;
  const config = { provider: 's3', bucket: BUCKET, endpoint, region: 'us-east-1', credentials: CREDENTIALS };
  return { config, stop: () => child.stdin.end() };
}

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

export async function ours(config) {
  const store = await openStore(config);
  return {
    put: (key, body) => store.put(key, body),
    get: async (key) => (await store.get(key)).bytes(),
    size: async (key) => (await store.head(key)).size,
    sizeOfAll: async (prefix) => sum((await store.list({ prefix })).objects.map(({ size }) => size)),
    delete: (key) => store.delete(key),
    close: () => store.close(),
  };
}

/** With the provider's own choices of checksums and cached middleware, so that only the provider's work differs. */
export async function bareSdk({ bucket: Bucket, endpoint, region, credentials }) {
  const sdk = await import('@aws-sdk/client-s3');
  const client = new sdk.S3Client({
    endpoint,
    region,
    credentials: { ...credentials },
    forcePathStyle: true,
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    cacheMiddleware: true,
  });
  return {
    put: (Key, Body) => client.send(new sdk.PutObjectCommand({ Bucket, Key, Body })),
    get: async (Key) => (await client.send(new sdk.GetObjectCommand({ Bucket, Key }))).Body.transformToByteArray(),
    size: async (Key) => (await client.send(new sdk.HeadObjectCommand({ Bucket, Key }))).ContentLength,
    async sizeOfAll(Prefix) {
      const { Contents = [] } = await client.send(new sdk.ListObjectsV2Command({ Bucket, Prefix }));
      return sum(Contents.map(({ Size }) => Size));
    },
    delete: (Key) => client.send(new sdk.DeleteObjectCommand({ Bucket, Key })),
    close: () => client.destroy(),
  };
}

/** Its listing gives names only. Ours gives sizes and times too, so here it asks for them, all at once. */
export async function unstorage() {
  const require = createRequire(join(installPeers('storage', { unstorage: '1.17.6' }), 'package.json'));
  const storage = require('unstorage').createStorage({
    driver: require('unstorage/drivers/fs')({ base: scratchFolder() }),
  });
  const size = async (key) => (await storage.getMeta(key, { nativeOnly: true })).size;
  return {
    put: (key, body) => storage.setItemRaw(key, body),
    get: (key) => storage.getItemRaw(key),
    size,
    sizeOfAll: async (prefix) => sum(await Promise.all((await storage.getKeys(prefix)).map(size))),
    delete: (key) => storage.removeItem(key),
    close: () => storage.dispose(),
  };
}
