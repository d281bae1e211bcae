import type { Readable } from 'node:stream';
import type { HeadObjectCommandOutput, S3Client } from '@aws-sdk/client-s3';
import type { Observable, ReplaySubject } from 'rxjs';
import { type ObjectStore, StorageError } from '../storage/index.js';
import { printable } from '../text/index.js';
import { deferredStore } from './deferred-store.js';
import {
  cleanAllContents,
  copyObject,
  isSameObject,
  type Place,
  putStream,
  statOf,
  toBuffer,
  toNodeStream,
  toReplaySubject,
  toWebStream,
  writeStrictly,
} from './fast/index.js';
import {
  assertUnlocked,
  type Directory,
  directoryAt,
  type File,
  fileAt,
  folderExists,
  type IPathDecriptor,
  moveObject,
  readMagicBytes,
  removeObject,
  resolvePath,
  Trash,
} from './files/index.js';
import {
  findByGlob,
  type IListCursorOptions,
  ListCursor,
  listAllObjects,
  listAllObjectsArray,
  listAllObjectsObservable,
} from './listing/index.js';
import type { SmartBucket } from './smart-bucket.js';
import { BucketWatcher, type IBucketWatcherOptions } from './watch/index.js';
import { type MissingKeyName, withSdkName } from './with-sdk-name.js';

/** One bucket, on any provider. Whatever is missing, taken or locked is an error, never a null. */
export class Bucket {
  smartbucketRef: SmartBucket;
  name: string;
  #store: ObjectStore | undefined;
  #standIn: ObjectStore | undefined;

  static async getBucketByName(smartbucketRef: SmartBucket, name: string): Promise<Bucket> {
    if (await smartbucketRef.bucketExists(name)) return new this(smartbucketRef, name).#opened();
    throw withSdkName(new StorageError('NoSuchBucket', printable(`Bucket '${name}' not found.`)), 'NoSuchKey');
  }

  static async createBucketByName(smartbucketRef: SmartBucket, name: string): Promise<Bucket> {
    await smartbucketRef.service.buckets.create(name).catch(failAs('NoSuchKey'));
    return new this(smartbucketRef, name).#opened();
  }

  static removeBucketByName(smartbucketRef: SmartBucket, name: string): Promise<void> {
    return smartbucketRef.service.buckets.remove(name).catch(failAs('NoSuchKey'));
  }

  /** Makes no request, so a missing bucket shows on first use. */
  constructor(smartbucketRef: SmartBucket, name: string) {
    this.smartbucketRef = smartbucketRef;
    this.name = name;
  }

  /** The same objects, without locks and metadata files. It closes with the SmartBucket. */
  get store(): ObjectStore {
    if (this.#store) return this.#store;
    this.#standIn ??= deferredStore(() => this.#open());
    return this.#standIn;
  }

  /**
   * Whether exactly one of several racing writers wins. If not, `overwrite: false` and locks look before they write, and
   * two writers can both succeed. A Bucket made with `new` says false until its first call.
   */
  get hasConditionalWrites(): boolean {
    return this.#store?.capabilities.conditionalWrites ?? false;
  }

  getStorageClient(): S3Client {
    return this.smartbucketRef.storageClient;
  }

  /** Removes the bucket, which must be empty. */
  delete(): Promise<void> {
    return Bucket.removeBucketByName(this.smartbucketRef, this.name);
  }

  /** Deletes every object, with locked files, metadata and the trash. */
  cleanAllContents(): Promise<void> {
    return this.#run('NoSuchKey', cleanAllContents);
  }

  fastPut(options: IPathDecriptor & { contents: string | Buffer; overwrite?: boolean }): Promise<File> {
    return this.#run('NoSuchKey', async (store) => {
      const place = await this.#placeToWrite(resolvePath(options), options.overwrite);
      await writeStrictly(place, options.overwrite, (conditions) => store.put(place.key, options.contents, conditions));
      return fileAt(this, place.key);
    });
  }

  /** Stores all of the stream or nothing. On any failure the stream is destroyed or cancelled. */
  async fastPutStream(options: {
    path: string;
    readableStream: Readable | ReadableStream;
    nativeMetadata?: Record<string, string>;
    overwrite?: boolean;
    signal?: AbortSignal;
  }): Promise<void> {
    const { path, readableStream, nativeMetadata: metadata, overwrite, signal } = options;
    const prepare = (): Promise<Place> => this.#placeToWrite(path, overwrite);
    await putStream(readableStream, { metadata, overwrite, signal }, prepare).catch(failAs('NoSuchKey'));
  }

  fastGet(options: { path: string }): Promise<Buffer> {
    return this.#run('NoSuchKey', async (store) => toBuffer(await (await store.get(options.path)).bytes()));
  }

  /** Read the stream to its end, or destroy or cancel it: until then it may hold a connection or a file. */
  fastGetStream(options: { path: string; signal?: AbortSignal }, type: 'webstream'): Promise<ReadableStream>;
  fastGetStream(options: { path: string; signal?: AbortSignal }, type?: 'nodestream'): Promise<Readable>;
  fastGetStream(
    options: { path: string; signal?: AbortSignal },
    type = 'nodestream',
  ): Promise<ReadableStream | Readable> {
    return this.#run('NoSuchKey', async (store) => {
      if (type !== 'nodestream' && type !== 'webstream') {
        throw new StorageError('InvalidArgument', `unknown typeArg: use 'nodestream' or 'webstream'.`);
      }
      const object = await store.get(options.path, { signal: options.signal });
      return type === 'webstream' ? toWebStream(object) : toNodeStream(object);
    });
  }

  /** Every subscriber gets every chunk, so the subject holds the whole object in memory. */
  fastGetReplaySubject(options: { path: string }): Promise<ReplaySubject<Buffer>> {
    return this.#run('NoSuchKey', async (store) => toReplaySubject(await store.get(options.path)));
  }

  /** Unlike the other writes, it replaces the destination unless `overwrite` is false. */
  fastCopy(options: {
    sourcePath: string;
    destinationPath?: string;
    targetBucket?: Bucket;
    nativeMetadata?: Record<string, string>;
    deleteExistingNativeMetadata?: boolean;
    overwrite?: boolean;
  }): Promise<void> {
    return this.#run('NotFound', async () => {
      const { sourcePath, destinationPath, targetBucket, overwrite = true } = options;
      const to = await (targetBucket ?? this).#placeToWrite(destinationPath || sourcePath, overwrite);
      await copyObject(await this.#place(sourcePath), to, { ...options, overwrite });
    });
  }

  /** Takes the file's metadata along. A failure can leave both ends, but never neither. Onto itself, the object stays. */
  fastMove(options: {
    sourcePath: string;
    destinationPath: string;
    targetBucket?: Bucket;
    overwrite?: boolean;
  }): Promise<void> {
    return this.#run('NotFound', async () => {
      const target = options.targetBucket ?? this;
      const from = await this.#place(options.sourcePath);
      const to = await target.#place(options.destinationPath);
      const mayBeAlias = options.overwrite && target.smartbucketRef !== this.smartbucketRef && from.store !== to.store;
      if (mayBeAlias && (await isSameObject(from, to))) return;
      await moveObject(from, to, { overwrite: options.overwrite });
    });
  }

  /** Removes the file's metadata too. A missing object counts as removed. */
  fastRemove(options: { path: string }): Promise<void> {
    return this.#run('NoSuchKey', async (store) => removeObject(store, (await this.#place(options.path)).key));
  }

  /** False only when the object is known to be missing: a refusal or a missing bucket is an error. */
  fastExists(options: { path: string }): Promise<boolean> {
    return this.#run('NotFound', (store) => store.exists(options.path));
  }

  fastStat(descriptor: IPathDecriptor): Promise<HeadObjectCommandOutput> {
    return this.#run('NotFound', async (store) => statOf(await store.head(resolvePath(descriptor))));
  }

  isFile(descriptor: IPathDecriptor): Promise<boolean> {
    return this.#run('NotFound', async (store) => {
      const key = resolvePath(descriptor);
      return key !== '' && !key.endsWith('/') && store.exists(key);
    });
  }

  isDirectory(descriptor: IPathDecriptor): Promise<boolean> {
    return this.#run('NotFound', (store) => folderExists(store, resolvePath(descriptor)));
  }

  getMagicBytes(options: { path: string; length: number }): Promise<Buffer> {
    return this.#run('NoSuchKey', (store) => readMagicBytes(store, options.path, options.length));
  }

  async getBaseDirectory(): Promise<Directory> {
    return directoryAt(await this.#opened(), '');
  }

  /** The directory need not exist. As in the published package, `a//b` names `a/b/`. */
  async getDirectoryFromPath(descriptor: IPathDecriptor): Promise<Directory> {
    const { path, directory } = descriptor;
    const single = typeof path === 'string' ? path.replace(/\/{2,}/g, '/') : path;
    return directoryAt(await this.#opened(), path || directory ? resolvePath({ path: single, directory }) : '');
  }

  async getTrash(): Promise<Trash> {
    return new Trash(await this.#opened());
  }

  listAllObjects(prefix?: string): AsyncIterableIterator<string> {
    return listAllObjects(this.store, prefix);
  }

  listAllObjectsObservable(prefix?: string): Observable<string> {
    return listAllObjectsObservable(this.store, prefix);
  }

  listAllObjectsArray(prefix?: string): Promise<string[]> {
    return this.#run('NoSuchKey', (store) => listAllObjectsArray(store, prefix));
  }

  findByGlob(pattern: string): AsyncIterableIterator<string> {
    return findByGlob(this.store, pattern);
  }

  createCursor(prefix?: string, options?: IListCursorOptions): ListCursor {
    return new ListCursor(this, prefix, options);
  }

  createWatcher(options?: IBucketWatcherOptions): BucketWatcher {
    return new BucketWatcher(this, options);
  }

  async #open(): Promise<ObjectStore> {
    this.#store ??= await this.smartbucketRef.service.store(this.name);
    return this.#store;
  }

  async #opened(): Promise<this> {
    await this.#open();
    return this;
  }

  async #run<T>(missingKey: MissingKeyName, work: (store: ObjectStore) => Promise<T>): Promise<T> {
    try {
      return await work(this.#store ?? (await this.#open()));
    } catch (error) {
      throw withSdkName(error, missingKey);
    }
  }

  async #place(key: string): Promise<Place> {
    if (typeof key !== 'string' || key === '') throw new StorageError('InvalidKey', 'A path is non-empty text.');
    return { store: this.#store ?? (await this.#open()), bucket: this.name, key };
  }

  /** A write that replaces nothing cannot break a lock, and is spared the request. */
  async #placeToWrite(key: string, overwrite: boolean | undefined): Promise<Place> {
    const place = await this.#place(key);
    if (overwrite) await assertUnlocked(place.store, key);
    return place;
  }
}

function failAs(missingKey: MissingKeyName): (error: unknown) => never {
  return (error) => {
    throw withSdkName(error, missingKey);
  };
}
