import type { ObjectStore } from '../object-store.js';
import type { ProviderPlugin } from '../providers/plugin/index.js';
import { StorageError, type StorageErrorCode } from '../storage-error.js';

/** The eight methods over a store. The store is one bucket already, so they leave the bucket's name aside. */
export function storeToPlugin(store: ObjectStore): ProviderPlugin {
  return {
    async write(_bucket, path, content) {
      await store.put(path, content);
    },
    read: (_bucket, path) => store.get(path).then((object) => object.text(), answer('NotFound', null)),
    readBuffer: (_bucket, path) => store.get(path).then((object) => object.bytes(), answer('NotFound', null)),
    delete: (_bucket, path) => store.delete(path),
    async move(_bucket, oldPath, newPath) {
      await store.move(oldPath, newPath);
    },
    async list(_bucket, prefix) {
      const paths: string[] = [];
      for await (const { key } of store.iterate({ prefix })) paths.push(key);
      return paths;
    },
    exists: (_bucket, path) => store.exists(path),
    checkAuth: () => store.list({ limit: 1 }).then(() => true, answer('AccessDenied', false)),
  };
}

function answer<T>(code: StorageErrorCode, value: T): (error: unknown) => T {
  return (error) => {
    if (error instanceof StorageError && error.code === code) return value;
    throw error;
  };
}
