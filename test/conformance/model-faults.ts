import { StorageError } from '../../ts/storage/index.js';
import { memoryWith } from './memory-with.js';

const missing = () => undefined;

/** By what each does wrong: the case that must catch it, and the bug. Most need a history to show. */
export const MODEL_FAULTS = {
  'keeps a cached head after a batch delete': [
    'overwrites',
    (sound) => {
      const cache = new Map();
      return {
        put: (key, ...rest) =>
          sound.put(key, ...rest).then(async (result) => cache.set(key, await sound.head(key, {})) && result),
        delete: (key) => sound.delete(key).then(() => void cache.delete(key)),
        head: async (key, options) => cache.get(key) ?? sound.head(key, options),
      };
    },
  ],
  'merges new metadata into the old': [
    'overwrites',
    (sound) => ({
      async put(key, body, options) {
        const old = await sound.head(key, {}).catch(missing);
        return sound.put(key, body, { ...options, metadata: { ...old?.metadata, ...options.metadata } });
      },
    }),
  ],
  'reads a suffix range as a start': [
    'overwrites',
    (sound) => ({
      get: (key, options) =>
        sound.get(key, options.range?.suffix ? { range: { start: options.range.suffix } } : options),
    }),
  ],
  'does not copy over an existing key': [
    'copies',
    (sound) => ({
      copy: async (from, to, options) =>
        (await sound.head(from, {})) && ((await sound.head(to, {}).catch(missing)) ?? sound.copy(from, to, options)),
    }),
  ],
  'ignores ifMatch on a write to a key that exists': [
    'conditions',
    (sound) => ({ put: (key, body, options) => sound.put(key, body, { ...options, ifMatch: options.ifMatch && '*' }) }),
  ],
  'keeps listing a deleted key': [
    'listings',
    (sound) => {
      const index = memoryWith();
      return {
        put: (key, ...rest) =>
          sound.put(key, ...rest).then(async (result) => (await index.put(key, Buffer.alloc(0), {})) && result),
        async list(options) {
          const page = await index.list(options);
          return {
            ...page,
            objects: await Promise.all(page.objects.map((each) => sound.head(each.key, {}).catch(() => each))),
          };
        },
      };
    },
  ],
  'deletes the keys below a deleted key': [
    'folders',
    (sound) => {
      const remove = async (key) => {
        const { objects } = await sound.list({ prefix: `${key}/`, limit: 1000 });
        await sound.deleteMany([key, ...objects.map((each) => each.key)], {});
      };
      return { delete: remove, deleteMany: (keys) => Promise.all(keys.map(remove)).then(() => []) };
    },
  ],
  'deletes the object in the way of a key that it then refuses': [
    'folders',
    (sound) => ({
      async put(key, ...rest) {
        const parent = key.slice(0, key.lastIndexOf('/'));
        if (!(await sound.head(parent, {}).catch(missing))) return sound.put(key, ...rest);
        await sound.delete(parent, {});
        throw new StorageError('InvalidKey', 'A file is in the way.');
      },
    }),
  ],
  'refuses to overwrite a key that it holds': [
    'everything',
    (sound) => ({
      async put(key, ...rest) {
        if (await sound.head(key, {}).catch(missing)) throw new StorageError('InvalidKey', 'Taken.');
        return sound.put(key, ...rest);
      },
    }),
  ],
  'normalises Unicode': [
    'lookalike-keys',
    (sound) =>
      Object.fromEntries(
        ['put', 'get', 'head', 'delete'].map((name) => [name, (key, ...rest) => sound[name](key.normalize(), ...rest)]),
      ),
  ],
};
