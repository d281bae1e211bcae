import type { Readable } from 'node:stream';
import { StorageError } from '../../storage/index.js';
import type { Bucket } from '../bucket.js';
import { storeOf } from '../deferred-store.js';
import { type DeleteMode, deleteMode } from './delete-mode.js';
import { fileNotFound, ignoring } from './failures.js';
import { File, fileAt, fileIn } from './file.js';
import { folderEntries, folderExists } from './folder-entries.js';
import { folderPrefix, type IPathDecriptor, joinPath, quotePath, resolvePath } from './paths.js';
import { placeIn } from './place-in.js';
import { Trash } from './trash.js';
import { deleteFolder, moveFolder } from './whole-folder.js';

const INITIALIZER = '00init.txt';

/** An object as S3 lists it. */
export interface ITreeEntry {
  Key: string;
  Size: number;
  /** In quotes. */
  ETag: string;
  LastModified: Date;
}

/** The keys that share a prefix ending in `/`. It exists while there is one. Paths given to it are relative to it. */
export class Directory {
  bucketRef: Bucket;
  /** Null for the base directory, despite its type. */
  parentDirectoryRef: Directory;
  name: string;
  /** These three are never filled, as in the published package. Use `getTreeArray` and the list methods. */
  declare tree: string[];
  declare files: string[];
  declare folders: string[];

  constructor(bucketRef: Bucket, parentDirectory: Directory | null, name: string) {
    this.bucketRef = bucketRef;
    this.parentDirectoryRef = parentDirectory as Directory;
    this.name = name;
  }

  /** Nearest first, ending with the base directory. */
  getParentDirectories(): Directory[] {
    const parents: Directory[] = [];
    for (let parent = this.parentDirectoryRef; parent; parent = parent.parentDirectoryRef) parents.push(parent);
    return parents;
  }

  getDirectoryLevel(): number {
    return this.getParentDirectories().length;
  }

  /** Ends with `/`, or is empty for the base directory. */
  getBasePath(): string {
    return this.parentDirectoryRef ? `${this.parentDirectoryRef.getBasePath()}${this.name}/` : '';
  }

  /** A missing file is `NotFound`, unless an option says where else to get it. A file that exists comes first. */
  async getFile(options: {
    path: string;
    createWithContents?: string | Buffer;
    getFromTrash?: boolean;
  }): Promise<File> {
    const { path, createWithContents: contents } = options;
    const file = fileIn(this, path);
    const key = file.getBasePath();
    if (await this.bucketRef.store.exists(key)) return file;
    if (options.getFromTrash) return new Trash(this.bucketRef).getTrashedFileByOriginalName({ path: `/${key}` });
    if (contents === undefined || contents === null) throw fileNotFound(key);
    // A rival that creates it first has done the job.
    await this.fastPut({ path, contents }).catch(ignoring('PreconditionFailed'));
    return file;
  }

  async fileExists({ path }: { path: string }): Promise<boolean> {
    return this.bucketRef.store.exists(this.#key(path));
  }

  async directoryExists(name: string): Promise<boolean> {
    return name !== '' && folderExists(this.bucketRef.store, this.#key(name));
  }

  /** The files directly in it, `.metadata` sidecars included. */
  async listFiles(): Promise<File[]> {
    const base = this.getBasePath();
    const { objects } = await folderEntries(await storeOf(this.bucketRef), base);
    return objects
      .filter(({ key }) => key !== base)
      .map(({ key }) => new File({ directoryRefArg: this, fileName: key.slice(base.length) }));
  }

  async listDirectories(): Promise<Directory[]> {
    const { names } = await folderEntries(await storeOf(this.bucketRef), this.getBasePath());
    return names.filter((name) => name !== '').map((name) => new Directory(this.bucketRef, this, name));
  }

  /** The objects directly in it. */
  async getTreeArray(): Promise<ITreeEntry[]> {
    const { objects } = await folderEntries(await storeOf(this.bucketRef), this.getBasePath());
    return objects.map(({ key, size, etag, lastModified }) => ({
      Key: key,
      Size: size,
      ETag: `"${etag}"`,
      LastModified: lastModified,
    }));
  }

  /** `name` may have several levels. A directory without keys is `NotFound` unless an option says otherwise. */
  async getSubDirectoryByName(
    name: string,
    options: {
      /** Return it although it has no keys. */
      getEmptyDirectory?: boolean;
      /** If it has no keys, put an empty `00init.txt` in it. */
      createWithInitializerFile?: boolean;
      /** If `name` is a file, return the directory that holds it. */
      couldBeFilePath?: boolean;
    } = {},
  ): Promise<Directory> {
    const { store } = this.bucketRef;
    const path = this.#key(name);
    if (options.couldBeFilePath && path !== folderPrefix(path) && (await store.exists(path))) {
      return fileAt(this.bucketRef, path).parentDirectoryRef;
    }
    const base = this.getBasePath();
    const directory = path.startsWith(base)
      ? descend(this, path.slice(base.length))
      : directoryAt(this.bucketRef, path);
    if (options.getEmptyDirectory && !options.createWithInitializerFile) return directory;
    if (await folderExists(store, path)) return directory;
    if (!options.createWithInitializerFile) {
      throw new StorageError('NotFound', `Directory not found at path ${quotePath(path)}.`, { key: path });
    }
    await directory.getFile({ path: INITIALIZER, createWithContents: '' });
    return directory;
  }

  /** Gives the directory a new path, file by file. It never overwrites. */
  async move(destination?: IPathDecriptor): Promise<void> {
    const prefix = folderPrefix(resolvePath(destination ?? {}));
    await moveFolder(await placeIn(this.bucketRef, this.getBasePath()), prefix);
    const { parentDirectoryRef, name } = directoryAt(this.bucketRef, prefix);
    this.parentDirectoryRef = parentDirectoryRef;
    this.name = name;
  }

  createEmptyFile(path: string): Promise<File> {
    return File.create({ directory: this, name: path, contents: '' });
  }

  /** A path that is taken is an error, unless `overwrite` is set. */
  async fastPut(options: { path: string; contents: string | Buffer; overwrite?: boolean }): Promise<void> {
    const { contents, overwrite } = options;
    // The Bucket drops one leading slash, and a key may begin with its own.
    await this.bucketRef.fastPut({ path: `/${this.#key(options.path)}`, contents, overwrite });
  }

  /** A path that is taken is an error, unless `overwrite` is set. */
  async fastPutStream(options: { path: string; stream: Readable; overwrite?: boolean }): Promise<void> {
    const { stream: readableStream, overwrite } = options;
    await this.bucketRef.fastPutStream({ path: this.#key(options.path), readableStream, overwrite });
  }

  async fastGet({ path }: { path: string }): Promise<Buffer> {
    return fileIn(this, path).getContents();
  }

  fastGetStream(options: { path: string }, type: 'webstream'): Promise<ReadableStream>;
  fastGetStream(options: { path: string }, type: 'nodestream'): Promise<Readable>;
  async fastGetStream(
    { path }: { path: string },
    type: 'webstream' | 'nodestream',
  ): Promise<ReadableStream | Readable> {
    return fileIn(this, path).getReadStream(type as 'nodestream');
  }

  /** A missing file is `NotFound`. */
  async fastRemove(options: { path: string; mode?: DeleteMode }): Promise<void> {
    const mode = deleteMode(options);
    await (await this.getFile({ path: options.path })).delete({ mode });
  }

  /** Deletes everything in it, at any depth, or nothing if a file there is locked. */
  async delete(options?: { mode?: DeleteMode }): Promise<void> {
    await deleteFolder(await placeIn(this.bucketRef, this.getBasePath()), deleteMode(options));
  }

  #key(path: string): string {
    return joinPath(this.getBasePath(), path);
  }
}

/** A handle on exactly this folder, with or without its last `/`. Empty text is the base directory. It makes no request. */
export function directoryAt(bucket: Bucket, path: string): Directory {
  return descend(new Directory(bucket, null, ''), path);
}

function descend(start: Directory, path: string): Directory {
  const names = folderPrefix(path).split('/').slice(0, -1);
  return names.reduce((parent, name) => new Directory(start.bucketRef, parent, name), start);
}
