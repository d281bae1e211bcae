import { createHash } from 'node:crypto';
import { type ObjectInfo, type Provider, type ProviderBody, StorageError } from 'tstest-kit/storage';

/** Listings are in UTF-8 byte order, which `<` and `sort()` do not give. */
const compare = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** The caller may reuse its buffers, so each is copied as it comes. */
async function copyOf(body: ProviderBody): Promise<Buffer> {
  if (body instanceof Uint8Array) return Buffer.from(body);
  const chunks: Buffer[] = [];
  for await (const chunk of body) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

export function createProvider(): Provider {
  const objects = new Map<string, { bytes: Buffer; etag: string; time: number }>();

  function find(key: string): { info: ObjectInfo; bytes: Buffer } {
    const found = objects.get(key);
    if (!found) throw new StorageError('NotFound', `There is no object ${key}.`);
    const { bytes, etag, time } = found;
    return { bytes, info: { key, size: bytes.length, etag, lastModified: new Date(time), metadata: {} } };
  }

  return {
    name: 'map',
    // Declare `ranges`, `metadata` and the others as you add them. The suite then checks those too.
    capabilities: {},
    async put(key, body, { signal }) {
      const bytes = await copyOf(body);
      signal?.throwIfAborted();
      const etag = createHash('sha256').update(bytes).digest('hex');
      objects.set(key, { bytes, etag, time: Date.now() });
      return { key, size: bytes.length, etag };
    },
    async get(key) {
      const { info, bytes } = find(key);
      return { info, body: Buffer.from(bytes) };
    },
    async head(key) {
      return find(key).info;
    },
    async delete(key) {
      objects.delete(key);
    },
    async list({ prefix, limit, cursor, startAfter = '' }) {
      const after = cursor ?? startAfter;
      const keys = [...objects.keys()].filter((key) => key.startsWith(prefix) && compare(key, after) > 0).sort(compare);
      const last = keys.length > limit ? keys[limit - 1] : undefined;
      return {
        objects: keys.slice(0, limit).map((key) => find(key).info),
        prefixes: [],
        ...(last !== undefined && { cursor: last }),
      };
    },
    async close() {},
  };
}
