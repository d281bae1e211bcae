// A provider: each object is one JSON file in the profile's `path`. It shows the whole of the required interface, and
// suits small files only, since it holds each in memory.
import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

const hash = (data) => createHash('sha256').update(data).digest('hex');
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const ifMissing = (value) => (error) => (error.code === 'ENOENT' ? value : Promise.reject(error));

/** @type {import('tstest-kit/s3cli').PluginProvider} */
function jsonFolder({ path: folder }, { StorageError }) {
  if (!folder) throw new StorageError('InvalidConfig', 'The json-folder provider needs a path.');
  const fileOf = (key) => join(folder, `${hash(key)}.json`);

  async function load(file) {
    const { data, time, ...info } = JSON.parse(await readFile(file, 'utf8'));
    return { info: { ...info, lastModified: new Date(time) }, body: Buffer.from(data, 'base64') };
  }

  async function get(key) {
    const object = await load(fileOf(key)).catch(ifMissing());
    if (!object) throw new StorageError('NotFound', `There is no object ${JSON.stringify(key)}.`, { key });
    return object;
  }

  return {
    name: 'json-folder',
    capabilities: { metadata: true },
    get,
    head: async (key) => (await get(key)).info,
    async put(key, body, { metadata = {} }) {
      const chunks = [];
      for await (const chunk of body instanceof Uint8Array ? [body] : body) chunks.push(Buffer.from(chunk));
      const bytes = Buffer.concat(chunks);
      const result = { key, size: bytes.length, etag: hash(bytes) };
      // Renamed into place, so that a reader sees the old object or the new one.
      const partial = join(folder, `${randomUUID()}.part`);
      await mkdir(folder, { recursive: true });
      await writeFile(
        partial,
        JSON.stringify({ ...result, metadata, time: Date.now(), data: bytes.toString('base64') }),
      );
      await rename(partial, fileOf(key));
      return result;
    },
    delete: (key) => rm(fileOf(key), { force: true }),
    async list({ prefix, limit, startAfter = '', cursor = startAfter }) {
      const found = [];
      for (const name of await readdir(folder).catch(ifMissing([]))) {
        const object = name.endsWith('.json') ? await load(join(folder, name)).catch(ifMissing()) : undefined;
        if (object?.info.key.startsWith(prefix) && byBytes(object.info.key, cursor) > 0) found.push(object.info);
      }
      const objects = found.sort((a, b) => byBytes(a.key, b.key)).slice(0, limit);
      return { objects, prefixes: [], cursor: found.length > limit ? objects.at(-1).key : undefined };
    },
    async close() {},
  };
}

/** @type {import('tstest-kit/s3cli').S3cliPlugin} */
export default { apiVersion: 1, name: 'json-folder', providers: { 'json-folder': jsonFolder } };
