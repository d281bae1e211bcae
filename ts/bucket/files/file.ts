import type { Readable } from 'node:stream';
import { StorageError } from '../../storage/index.js';
import type { Bucket } from '../bucket.js';
import { storeOf } from '../deferred-store.js';
import { type Place, putStream } from '../fast/index.js';
import { type DeleteMode, deleteMode } from './delete-mode.js';
import { type Directory, directoryAt } from './directory.js';
import { folderExists } from './folder-entries.js';
import { type JsonData, parseJson, toJson } from './json.js';
import { assertUnlocked, callerOf, releaseLock, takeLock } from './locks.js';
import { MetaData } from './meta-data.js';
import { type MoveOptions, moveObject } from './move-object.js';
import { folderPrefix, type IPathDecriptor, joinPath, quotePath, resolvePath } from './paths.js';
import { placeIn } from './place-in.js';
import { removeObject } from './remove-object.js';
import { readTrashEntry, trashObject, withoutDeletion } from './trash-entries.js';

const DEFAULT_LOCK_MS = 1000;

/** A handle on one object. It follows the object when it moves, trashes or restores it, and it is what holds a lock. */
export class File {
  /** Stores a new file. A path that is taken is an error. */
  static async create(options: {
    directory: Directory;
    name: string;
    contents: Buffer | string | Readable;
    encoding?: 'utf8' | 'binary';
  }): Promise<File> {
    const { directory, name: path, contents } = options;
    if (typeof contents === 'string')
      await directory.fastPut({ path, contents: Buffer.from(contents, options.encoding) });
    else if (contents instanceof Uint8Array) await directory.fastPut({ path, contents });
    else await directory.fastPutStream({ path, stream: contents });
    return fileIn(directory, path);
  }

  parentDirectoryRef: Directory;
  name: string;

  constructor(options: { directoryRefArg: Directory; fileName: string }) {
    this.parentDirectoryRef = options.directoryRefArg;
    this.name = options.fileName;
  }

  /** The object's key. */
  getBasePath(): string {
    return this.parentDirectoryRef.getBasePath() + this.name;
  }

  getContents(): Promise<Buffer> {
    return this.#bucket.fastGet({ path: this.getBasePath() });
  }

  async getContentsAsString(): Promise<string> {
    return (await this.getContents()).toString();
  }

  getReadStream(type: 'webstream'): Promise<ReadableStream>;
  getReadStream(type: 'nodestream'): Promise<Readable>;
  getReadStream(type: 'webstream' | 'nodestream'): Promise<ReadableStream | Readable> {
    return this.#bucket.fastGetStream({ path: this.getBasePath() }, type as 'nodestream');
  }

  getMagicBytes({ length }: { length: number }): Promise<Buffer> {
    return this.#bucket.getMagicBytes({ path: this.getBasePath(), length });
  }

  async getJsonData<T = JsonData>(): Promise<T> {
    return parseJson(this.getBasePath(), await this.getContents());
  }

  async writeJsonData(data: unknown): Promise<void> {
    await this.updateWithContents({ contents: toJson(this.getBasePath(), data) });
  }

  /** Replaces the contents. Custom metadata stays. On any failure a stream is destroyed or cancelled. */
  async updateWithContents(options: {
    contents: Buffer | string | Readable | ReadableStream;
    encoding?: 'utf8' | 'binary';
  }): Promise<void> {
    const { contents, encoding } = options;
    const key = this.getBasePath();
    const body = typeof contents === 'string' ? Buffer.from(contents, encoding) : contents;
    const prepare = async (): Promise<Place> => {
      const place = await placeIn(this.#bucket, key);
      await assertUnlocked(place.store, key, callerOf(this));
      return place;
    };
    if (Symbol.asyncIterator in Object(body)) await putStream(body as Readable, { overwrite: true }, prepare);
    else await (await prepare()).store.put(key, body);
  }

  /** Permanent by default, which also deletes the metadata. A file that is in the trash is not trashed again. */
  async delete(options?: { mode?: DeleteMode }): Promise<void> {
    const key = this.getBasePath();
    if (deleteMode(options) === 'permanent') await removeObject(await storeOf(this.#bucket), key, callerOf(this));
    else this.#pointAt(await trashObject(await placeIn(this.#bucket, key), callerOf(this)));
  }

  /** Moves the file from the trash to `toPath`, or else to where it was. A file there stays unless `overwrite` is set. */
  async restore(options: { useOriginalPath?: boolean; toPath?: string; overwrite?: boolean } = {}): Promise<void> {
    const key = this.getBasePath();
    const original = (await readTrashEntry(await storeOf(this.#bucket), key))?.originalPath;
    const target = options.toPath
      ? await this.#destination(resolvePath({ path: options.toPath }), original ?? key)
      : original;
    if (target === undefined) {
      const message = `${quotePath(key)} is not in the trash, or has no record of its original path. Pass toPath.`;
      throw new StorageError('NotFound', message, { key });
    }
    await this.#moveTo(target, { overwrite: options.overwrite === true, edit: withoutDeletion });
  }

  /**
   * Moves the file with its metadata and lock: into the destination if that is a directory or ends with `/`, and
   * otherwise onto it. A file there is replaced unless `overwrite` is false.
   */
  async move(destination: IPathDecriptor & { overwrite?: boolean }): Promise<void> {
    const target = await this.#destination(resolvePath(destination), this.getBasePath());
    await this.#moveTo(target, { overwrite: destination.overwrite ?? true });
  }

  /** Takes the lock for this object, for a second by default, or renews it. Another's live lock is `Locked` at once. */
  async lock(options?: { timeoutMillis?: number }): Promise<void> {
    const key = this.getBasePath();
    const given = options?.timeoutMillis ?? 0;
    if (!Number.isFinite(given) || given < 0) {
      throw new StorageError('InvalidArgument', 'timeoutMillis must be a finite, positive number.', { key });
    }
    await takeLock(
      await storeOf(this.#bucket),
      key,
      callerOf(this),
      'locked',
      () => Date.now() + (given || DEFAULT_LOCK_MS),
    );
  }

  /** Another's live lock is `Locked` unless `force` is set. Without a lock it does nothing. */
  async unlock(options?: { force?: boolean }): Promise<void> {
    return releaseLock(await storeOf(this.#bucket), this.getBasePath(), callerOf(this), options?.force === true);
  }

  hasMetaData(): Promise<boolean> {
    return MetaData.hasMetaData({ file: this });
  }

  getMetaData(): Promise<MetaData> {
    return MetaData.createForFile({ file: this });
  }

  get #bucket(): Bucket {
    return this.parentDirectoryRef.bucketRef;
  }

  async #destination(path: string, namesake: string): Promise<string> {
    const prefix = folderPrefix(path);
    const isFolder =
      path === prefix || (path !== this.getBasePath() && (await folderExists(await storeOf(this.#bucket), prefix)));
    return isFolder ? prefix + namesake.slice(namesake.lastIndexOf('/') + 1) : path;
  }

  async #moveTo(key: string, options: MoveOptions): Promise<void> {
    const from = await placeIn(this.#bucket, this.getBasePath());
    await moveObject(from, { ...from, key }, { ...options, caller: callerOf(this) });
    this.#pointAt(key);
  }

  #pointAt(key: string): void {
    const { parentDirectoryRef, name } = fileAt(this.#bucket, key);
    this.parentDirectoryRef = parentDirectoryRef;
    this.name = name;
  }
}

/** A handle on exactly this key. It makes no request. */
export function fileAt(bucket: Bucket, key: string): File {
  const nameStart = key.lastIndexOf('/') + 1;
  return new File({ directoryRefArg: directoryAt(bucket, key.slice(0, nameStart)), fileName: key.slice(nameStart) });
}

/** A handle whose name is its path from `directory`, unless that path climbs out. It makes no request. */
export function fileIn(directory: Directory, path: string): File {
  const base = directory.getBasePath();
  const key = joinPath(base, path);
  if (!key.startsWith(base)) return fileAt(directory.bucketRef, key);
  return new File({ directoryRefArg: directory, fileName: key.slice(base.length) });
}
