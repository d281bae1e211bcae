import { type Provider, StorageError } from '../../ts/storage/index.js';

/** A correct provider with no optional capability. */
export function createProvider(): Provider {
  const objects = new Map();
  let version = 0;
  const find = (key) => {
    if (objects.has(key)) return objects.get(key);
    throw new StorageError('NotFound', `No ${key}.`);
  };
  const order = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
  return {
    capabilities: {},
    async put(key, body) {
      const chunks = [];
      for await (const chunk of body instanceof Uint8Array ? [body] : body) chunks.push(Buffer.from(chunk));
      const bytes = Buffer.concat(chunks);
      const info = { key, size: bytes.length, etag: `v${++version}`, lastModified: new Date(), metadata: {} };
      objects.set(key, { info, bytes });
      return info;
    },
    get: async (key) => ({ info: find(key).info, body: Buffer.from(find(key).bytes) }),
    head: async (key) => find(key).info,
    delete: async (key) => void objects.delete(key),
    async list({ prefix, limit, startAfter = '', cursor = startAfter }) {
      const keys = [...objects.keys()].filter((key) => key.startsWith(prefix) && order(key, cursor) > 0).sort(order);
      const page = keys.slice(0, limit).map((key) => find(key).info);
      return { objects: page, prefixes: [], cursor: keys.length > limit ? keys[limit - 1] : undefined };
    },
    close: async () => {},
  };
}
