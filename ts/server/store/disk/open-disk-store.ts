import { join, resolve } from 'node:path';
import { OWN_FOLDER } from '../own-folder.js';
import { Store } from '../store.js';
import { checkCatalogFile } from './check-catalog-file.js';
import { DiskBlobs } from './disk-blobs.js';
import { DiskCatalog } from './disk-catalog.js';
import { beginFormat, FILES, finishFormat, isFormatted } from './format.js';
import { lockFolder } from './lock-folder.js';
import { Reserve } from './reserve.js';
import { makeFolder } from './sync-path.js';

/** Opens or creates the store in a folder. docs/server-storage.md describes what lies there. */
export async function openDiskStore(path: string, cleanSlate: boolean): Promise<Store> {
  const directory = resolve(path);
  const folder = join(directory, OWN_FOLDER);
  const catalogFile = join(folder, FILES.catalog);
  let close: (() => Promise<void>) | undefined;
  try {
    // Before the lock, which writes, so that a refused folder is untouched. Again after it, when nobody else can change it.
    if (isFormatted(folder) && !cleanSlate) checkCatalogFile(catalogFile);
    await makeFolder(folder);
    const unlock = await lockFolder(folder);
    close = unlock;
    const isNew = !isFormatted(folder) || cleanSlate;
    if (isNew) await beginFormat(folder);

    const catalog = new DiskCatalog(catalogFile, new Reserve(join(folder, FILES.reserve)), unlock);
    close = () => catalog.close();
    const blobs = new DiskBlobs(join(folder, FILES.blobs), catalog);
    const store = new Store(catalog, blobs, directory);
    // A clean slate stays clean: nothing is imported into it.
    if (cleanSlate) await store.markImported();
    if (isNew) await finishFormat(folder);
    blobs.removeLoose();
    return store;
  } catch (cause) {
    await close?.();
    const { code, message } = cause as NodeJS.ErrnoException;
    const error = new Error(`Cannot keep the S3 server's data in ${directory}: ${message}`, { cause });
    throw Object.assign(error, { code });
  }
}
