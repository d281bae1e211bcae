import type { Bucket } from '../bucket.js';
import { type Directory, directoryAt } from './directory.js';
import { fileNotFound } from './failures.js';
import { File } from './file.js';
import { inBatches } from './in-batches.js';
import { type IPathDecriptor, resolvePath, TRASH } from './paths.js';
import { publishedName, readTrashEntry, trashKeys } from './trash-entries.js';

export interface ITrashedFile {
  file: File;
  originalPath: string;
  /** Milliseconds since 1970. */
  deletedAt: number;
}

/** The files that were deleted with `mode: 'trash'`. */
export class Trash {
  bucketRef: Bucket;

  constructor(bucketRef: Bucket) {
    this.bucketRef = bucketRef;
  }

  async getTrashDir(): Promise<Directory> {
    return directoryAt(this.bucketRef, TRASH);
  }

  /** Every deletion, or every deletion of one path, newest first. */
  async list(original?: IPathDecriptor): Promise<ITrashedFile[]> {
    const { store } = this.bucketRef;
    const path = original && resolvePath(original);
    const directoryRefArg = await this.getTrashDir();
    const entries = await inBatches(await trashKeys(store, path), (key) => readTrashEntry(store, key));
    return entries
      .flatMap((entry) => (entry && (path === undefined || entry.originalPath === path) ? [entry] : []))
      .sort((a, b) => b.deletedAt - a.deletedAt)
      .map(({ key, ...deletion }) => ({
        file: new File({ directoryRefArg, fileName: key.slice(TRASH.length) }),
        ...deletion,
      }));
  }

  /** The newest deletion of a path. */
  async getTrashedFileByOriginalName(original: IPathDecriptor): Promise<File> {
    const [newest] = await this.list(original);
    if (!newest) throw fileNotFound(resolvePath(original), 'in the trash for path');
    return newest.file;
  }

  /** The name that a deletion of this path gets in the trash, if it is free and the provider can hold it. */
  async getTrashKeyByOriginalBasePath(originalPath: string): Promise<string> {
    return publishedName(originalPath);
  }
}
