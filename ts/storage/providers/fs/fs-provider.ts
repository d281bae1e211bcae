import type { Provider } from '../../provider.js';
import { Bookkeeping } from './bookkeeping.js';
import { diskFailure } from './disk-errors.js';
import { FileReader } from './file-reader.js';
import { FileWriter } from './file-writer.js';
import { folderBuckets } from './folder-buckets.js';
import { FolderLister } from './folder-lister.js';
import { Root, type RootSettings } from './root.js';
import { Sidecars } from './sidecars.js';

/** Each object is a plain file whose path under the root is its key. */
export function fsProvider(settings: RootSettings): Provider {
  const root = new Root(settings);
  const bookkeeping = new Bookkeeping(root);
  const sidecars = new Sidecars(root, bookkeeping);
  const reader = new FileReader(root, sidecars);
  const writer = new FileWriter(root, bookkeeping, sidecars);
  const lister = new FolderLister(root, reader);
  const failTo =
    (action: string, key?: string) =>
    (error: unknown): never => {
      throw diskFailure(error, { action, key });
    };
  // Without a bucket the root's folders hold keys, and the folders beside it are not ours to manage.
  const buckets = settings.bucket === undefined ? undefined : folderBuckets(settings);
  return {
    name: 'fs',
    capabilities: {
      ranges: true,
      conditionalReads: true,
      conditionalWrites: true,
      conditionalDeletes: true,
      metadata: true,
      contentHeaders: true,
      delimiter: true,
      buckets: buckets !== undefined,
    },
    put: (key, body, options) => writer.put(key, body, options).catch(failTo('write', key)),
    get: (key, options) => reader.get(key, options).catch(failTo('read', key)),
    head: (key, options) => reader.head(key, options).catch(failTo('look up', key)),
    delete: (key, options) => writer.delete(key, options).catch(failTo('delete', key)),
    list: (options) => lister.list(options).catch(failTo('list objects')),
    buckets,
    close: async () => {},
  };
}
