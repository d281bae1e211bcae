import { isUint8Array } from 'node:util/types';
import { checkKey } from '../keys.js';
import type { ProviderPlugin } from '../providers/plugin/index.js';
import { notFound, quote, StorageError, toStorageError } from '../storage-error.js';
import { withBucket } from './buckets.js';

// In each function `name` is a name from `initBucket`. Without it, the first bucket is meant.

/** Creates or replaces a file. A string is stored as UTF-8. */
export function writeFile(path: string, content: string | Uint8Array, name?: string): Promise<void> {
  return run('write', [path], name, async (plugin, bucket) => {
    if (typeof content !== 'string' && !isUint8Array(content)) {
      const message = `The content of ${quote(path)} must be a string or a Uint8Array. For a stream, use getBucket().store.`;
      throw new StorageError('InvalidArgument', message, { key: path });
    }
    await plugin.write(bucket, path, content);
  });
}

/** The content as UTF-8, or null if there is no such file. */
export function readFile(path: string, name?: string): Promise<string | null> {
  return run('read', [path], name, (plugin, bucket) => plugin.read(bucket, path));
}

/** Null if there is no such file. */
export function readBuffer(path: string, name?: string): Promise<Uint8Array | null> {
  return run('read', [path], name, (plugin, bucket) => plugin.readBuffer(bucket, path));
}

/** On the built-in providers, deleting a missing file succeeds. */
export function deleteFile(path: string, name?: string): Promise<void> {
  return run('delete', [path], name, async (plugin, bucket) => {
    await plugin.delete(bucket, path);
  });
}

/** Replaces `newPath`. Onto itself, the file stays. On the built-in providers, a missing source is `NotFound`. */
export function moveFile(oldPath: string, newPath: string, name?: string): Promise<void> {
  return run('move', [oldPath, newPath], name, async (plugin, bucket) => {
    // Many plugins copy and then delete, which would lose the file.
    if (oldPath !== newPath) await plugin.move(bucket, oldPath, newPath);
    else if (!(await plugin.exists(bucket, oldPath))) throw notFound(oldPath);
  });
}

/** The whole path of every file that starts with `prefix`, however many there are. */
export function listFiles(prefix?: string, name?: string): Promise<string[]> {
  return run('list files', [], name, (plugin, bucket) => plugin.list(bucket, prefix));
}

/** False only when the file is known to be missing: a refusal or a missing bucket is an error. */
export function fileExists(path: string, name?: string): Promise<boolean> {
  return run('look up', [path], name, (plugin, bucket) => plugin.exists(bucket, path));
}

/** Asks the service each time. False if it refuses the keys; a missing bucket or an unreachable service is an error. */
export function checkBucketAuth(name?: string): Promise<boolean> {
  return run('check the credentials', [], name, (plugin, bucket) => plugin.checkAuth(bucket));
}

/** A plugin's own error becomes the cause of a `StorageError`. */
function run<T>(
  action: string,
  paths: string[],
  name: string | undefined,
  call: (plugin: ProviderPlugin, bucketName: string) => Promise<T>,
): Promise<T> {
  return withBucket(name, async ({ plugin, bucketName }) => {
    for (const path of paths) checkKey(path);
    try {
      return await call(plugin, bucketName);
    } catch (error) {
      throw toStorageError(error, { action, key: paths[0] });
    }
  });
}
