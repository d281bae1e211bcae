import { isBucketName } from '../../check-options.js';
import { compareKeys } from '../../keys.js';
import type { BucketAdmin, BucketInfo } from '../../provider.js';
import { bucketExists, bucketNotEmpty, quote, StorageError } from '../../storage-error.js';
import { diskFailure, ignoreMissing, posixCode } from './disk-errors.js';
import { BOOKKEEPING, faultInNames } from './key-path.js';
import { Root, type RootSettings } from './root.js';

/** The folders of the root, as buckets. */
export function folderBuckets(settings: RootSettings): BucketAdmin {
  const { files, folder } = settings;

  async function list(): Promise<BucketInfo[]> {
    const entries = (await files.listDirectory(folder, { includeStats: true }).catch(ignoreMissing)) ?? [];
    return entries
      .filter((entry) => entry.isDirectory && !entry.isSymbolicLink && isBucketName(entry.name))
      .map((entry) => ({ name: entry.name, created: entry.stats?.birthtime }))
      .sort((a, b) => compareKeys(a.name, b.name));
  }

  async function create(name: string): Promise<void> {
    const fault = faultInNames([name]);
    if (fault) throw new StorageError('InvalidArgument', `${quote(name)} cannot name a bucket here: ${fault}.`);
    const path = files.joinPath(folder, name);
    await files.createDirectory(folder, { recursive: true });
    if (await files.directoryExists(path)) throw bucketExists(name);
    await files.createDirectory(path, { recursive: false }).catch((error: unknown) => {
      throw posixCode(error) === 'EEXIST' ? bucketExists(name, error) : error;
    });
    if (settings.fsync) await files.lowLevel?.syncDirectory(folder);
  }

  /** Deletes nothing but empty folders and the store's own files. */
  async function remove(name: string): Promise<void> {
    const root = new Root({ ...settings, bucket: name });
    await root.checkBucket();
    for (const entry of await files.listDirectory(root.path())) {
      if (entry.name === BOOKKEEPING) continue;
      const isFolder = entry.isDirectory && !entry.isSymbolicLink;
      if (!isFolder || !(await root.removeEmptyTree(root.path(entry.name)))) throw bucketNotEmpty(name);
    }
    if (await root.disk.lookUp(root.path(BOOKKEEPING)))
      await files.deleteDirectory(root.path(BOOKKEEPING), { recursive: true });
    if (!(await root.disk.removeEmptyDirectory(root.path()))) throw bucketNotEmpty(name);
  }

  const failTo =
    (action: string) =>
    (error: unknown): never => {
      throw diskFailure(error, { action });
    };
  return {
    list: () => list().catch(failTo('list buckets')),
    create: (name) => create(name).catch(failTo(`create the bucket ${quote(name)}`)),
    remove: (name) => remove(name).catch(failTo(`remove the bucket ${quote(name)}`)),
  };
}
