import { lstatSync, mkdirSync, rmdirSync } from 'node:fs';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { S3Error } from '../../protocol/index.js';
import type { Blobs, BlobWriter } from '../blobs.js';
import type { Transaction } from '../catalog.js';
import { END } from '../catalog-keys.js';
import { newId } from '../new-id.js';
import type { DiskCatalog } from './disk-catalog.js';
import { diskError } from './disk-error.js';
import { FileWriter } from './file-writer.js';
import { syncFolder } from './sync-path.js';

const READ_BYTES = 256 * 1024;
const BLOB_ID = /^[a-z0-9.-]{0,63}\/[0-9a-f]{32}$/;

const looseKey = (id: string): string => `!loose/${id}`;

const ignore = (): void => {};

function unlessMissing(error: NodeJS.ErrnoException): void {
  if (error.code !== 'ENOENT') throw error;
}

/**
 * A file per blob, whose id is `BUCKET/NAME`. A file that no record refers to is listed in the catalog as loose, from
 * before it is created until after it is removed. So what a crash leaves behind is found without a search.
 */
export class DiskBlobs implements Blobs {
  readonly #writers = new Map<string, FileWriter>();
  readonly #doomed = new Set<string>();
  #removing?: Promise<void>;
  #isClosed = false;
  /** Begins ahead, since an earlier process may have made a folder and died before syncing its parent. */
  #foldersMade = 1;
  #foldersSynced = 0;

  constructor(
    private readonly root: string,
    private readonly catalog: DiskCatalog,
  ) {}

  create(bucket: string, size: number): BlobWriter {
    if (this.#isClosed) throw new S3Error('ServiceUnavailable', 'The server is stopping.');
    const id = `${bucket}/${newId()}`;
    const path = this.#pathOf(id);
    const listed = this.catalog.transact((transaction) => this.setReferenced(transaction, id, false));
    const writer = new FileWriter(listed.then(() => this.#createFile(path)));
    this.#writers.set(id, writer);
    return {
      id,
      write: (chunk) => writer.write(chunk),
      finish: async () => {
        await writer.finish(size);
        await this.#syncFolders(path).catch((error: unknown) => Promise.reject(diskError(error)));
        this.#writers.delete(id);
      },
    };
  }

  async *read(id: string, start: number, end: number): AsyncIterable<Uint8Array> {
    const handle = await open(this.#pathOf(id), 'r');
    try {
      for (let position = start; position < end; ) {
        const buffer = Buffer.allocUnsafeSlow(Math.min(READ_BYTES, end - position));
        const { bytesRead } = await handle.read(buffer, 0, buffer.length, position);
        if (bytesRead === 0) throw new Error(`The file ${this.#pathOf(id)} is damaged: it has no byte at ${position}.`);
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await handle.close();
    }
  }

  setReferenced(transaction: Transaction, id: string, isReferenced: boolean): void {
    if (isReferenced) transaction.delete(looseKey(id));
    else transaction.put(looseKey(id), id);
  }

  remove(id: string): void {
    if (this.#isClosed) return;
    this.#doomed.add(id);
    this.#removing ??= this.#removeDoomed();
  }

  /** Removes all that no record refers to, in the background. Only for when nothing is being read or written. */
  removeLoose(): void {
    for (const id of [...this.catalog.scan<string>(looseKey(''), looseKey(END))]) this.#doomed.add(id);
    if (this.#doomed.size > 0) this.#removing ??= this.#removeDoomed();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#writers.values()].map((writer) => writer.abort()));
    await this.#removing;
    // After the transactions that were begun, which may still refer to loose files.
    await this.catalog.transact(ignore).then(() => this.removeLoose(), ignore);
    await this.#removing;
  }

  /** The folder has a prefix because Windows reserves names such as `con` and `aux.logs`, which buckets may have. */
  #pathOf(id: string): string {
    if (!BLOB_ID.test(id)) throw new Error(`${JSON.stringify(id)} is not the id of a blob.`);
    return join(this.root, `bucket-${id}`);
  }

  /** A bucket's folder comes with its first file, and goes with its last. */
  async #createFile(path: string): Promise<FileHandle> {
    for (;;) {
      const handle = await open(path, 'wx').catch(unlessMissing);
      if (handle) return handle;
      try {
        mkdirSync(dirname(path));
        this.#foldersMade++;
      } catch (error) {
        const isDanglingLink = lstatSync(dirname(path), { throwIfNoEntry: false })?.isSymbolicLink();
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST' || isDanglingLink) throw error;
      }
    }
  }

  async #syncFolders(path: string): Promise<void> {
    const made = this.#foldersMade;
    await Promise.all([syncFolder(dirname(path)), made > this.#foldersSynced && syncFolder(this.root)]);
    this.#foldersSynced = Math.max(this.#foldersSynced, made);
  }

  /** What cannot be removed now stays listed as loose, and is tried again at the next start. */
  async #removeDoomed(): Promise<void> {
    for (let ids = [...this.#doomed]; ids.length > 0; ids = [...this.#doomed]) {
      this.#doomed.clear();
      const removed: string[] = [];
      for (const id of ids) await this.#removeFile(id).then(() => removed.push(id), ignore);
      await this.#forget(removed).catch(ignore);
    }
    this.#removing = undefined;
  }

  async #removeFile(id: string): Promise<void> {
    await this.#writers.get(id)?.abort();
    this.#writers.delete(id);
    await unlink(this.#pathOf(id)).catch(unlessMissing);
  }

  /** Never while a file may be being created in it: Windows then fails that with EPERM, not with ENOENT. */
  #removeIfUnused(folder: string): void {
    if ([...this.#writers.keys()].some((id) => dirname(this.#pathOf(id)) === folder)) return;
    try {
      rmdirSync(folder);
    } catch {
      // It still has files, and is tried again when the next one goes.
    }
  }

  async #forget(ids: string[]): Promise<void> {
    for (const folder of new Set(ids.map((id) => dirname(this.#pathOf(id))))) {
      await syncFolder(folder).catch(unlessMissing);
      this.#removeIfUnused(folder);
    }
    await this.catalog.transact((transaction) => {
      for (const id of ids) transaction.delete(looseKey(id));
    });
  }
}
