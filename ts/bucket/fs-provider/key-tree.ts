import { posix } from 'node:path';
import type { IFileStats } from '../../fs/index.js';
import type { ListedObject, ObjectStore, PutOptions } from '../../storage/index.js';
import { assertUnlocked, hasCode, ignoring, isSidecarKey } from '../files/index.js';
import { foldersAbove, isMarker, PLACEHOLDER } from './bucket-path.js';
import { Refusal } from './file-error.js';

const MAX_KEY_BYTES = 1024;

type Parent = 'folder' | 'missing' | 'file';

/**
 * A store's keys below a prefix, seen as files and folders. A folder exists while any key lies below it, be that only
 * its marker. Nothing is cached, so what other processes do shows at once. Paths come from `bucketPath`.
 */
export class KeyTree {
  #marker: '' | typeof PLACEHOLDER = '';

  constructor(
    readonly store: ObjectStore,
    readonly prefix: string,
    readonly isStrict: boolean,
    private readonly honoursLocks: boolean,
  ) {}

  keyOf(path: string): string {
    const key = this.prefix + path.slice(1);
    if (Buffer.byteLength(key) > MAX_KEY_BYTES) {
      throw new Refusal('ENAMETOOLONG', `With the prefix, a path can have ${MAX_KEY_BYTES} bytes.`);
    }
    if (path.includes('\0') || `${path}/`.includes(`/${PLACEHOLDER}/`)) {
      throw new Refusal('EINVAL', `A name cannot hold a NUL character, or be "${PLACEHOLDER}".`);
    }
    return key;
  }

  /** What the keys below a folder start with. */
  stemOf(path: string): string {
    return path === '/' ? this.prefix : `${this.keyOf(path)}/`;
  }

  /** The key of a file that is about to be used. The root's own would lie outside the prefix. */
  fileKeyOf(path: string): string {
    if (path === '/') throw new Refusal('EISDIR');
    return this.keyOf(path);
  }

  async file(path: string): Promise<ListedObject | undefined> {
    return path === '/' ? undefined : this.store.head(this.keyOf(path)).catch(unlessAbsent);
  }

  async isFolder(path: string): Promise<boolean> {
    return path === '/' || (await this.firstBelow(path, 1)).length > 0;
  }

  async firstBelow(path: string, limit: number): Promise<ListedObject[]> {
    const prefix = this.stemOf(path);
    const found: ListedObject[] = [];
    if (Buffer.byteLength(prefix) > MAX_KEY_BYTES) return found;
    const page = await this.store.list({ prefix, limit });
    if (page.objects.length === limit || !page.cursor) return page.objects;
    // A page may be short before the end.
    found.push(...page.objects);
    for await (const object of this.store.iterate({ prefix, limit, cursor: page.cursor })) {
      if (found.push(object) === limit) break;
    }
    return found;
  }

  /** Whether a folder holds anything but its markers, of which it can have two. */
  async hasEntries(path: string): Promise<boolean> {
    const { length } = this.stemOf(path);
    return (await this.firstBelow(path, 3)).some(({ key }) => !isMarker(key.slice(length)));
  }

  /** Where other programs have stored both `a` and `a/b`, `a` is the kind that is preferred. */
  async stats(path: string, preferred: 'file' | 'folder'): Promise<IFileStats> {
    const asFile = async (): Promise<IFileStats | undefined> => {
      const object = await this.file(path);
      return object && fileStats(object);
    };
    const asFolder = async (): Promise<IFileStats | undefined> =>
      (await this.isFolder(path)) ? folderStats() : undefined;
    const [first, second] = preferred === 'file' ? [asFile, asFolder] : [asFolder, asFile];
    const stats = (await first()) ?? (await second());
    if (!stats) throw await this.whyMissing(path);
    return stats;
  }

  /** `file` also when a file stands further up. */
  async parentOf(path: string): Promise<Parent> {
    if (await this.isFolder(posix.dirname(path))) return 'folder';
    const files = await Promise.all(foldersAbove(path).map((folder) => this.file(folder)));
    return files.some(Boolean) ? 'file' : 'missing';
  }

  async whyMissing(path: string): Promise<Refusal> {
    return new Refusal((await this.parentOf(path)) === 'file' ? 'ENOTDIR' : 'ENOENT');
  }

  async whyNoFile(path: string): Promise<Refusal> {
    const [isFolder, missing] = await Promise.all([this.isFolder(path), this.whyMissing(path)]);
    return isFolder ? new Refusal('EISDIR') : missing;
  }

  async whyNoFolder(path: string): Promise<Refusal> {
    const [file, missing] = await Promise.all([this.file(path), this.whyMissing(path)]);
    return file ? new Refusal('ENOTDIR') : missing;
  }

  async checkParent(path: string, mustExist = this.isStrict): Promise<void> {
    const parent = await this.parentOf(path);
    if (parent === 'file') throw new Refusal('ENOTDIR');
    if (parent === 'missing' && mustExist) throw new Refusal('ENOENT');
  }

  async checkUnlocked(key: string): Promise<void> {
    if (this.honoursLocks) await assertUnlocked(this.store, key);
  }

  /** A lock is kept in a sidecar, so only those need reading. */
  async checkUnlockedBelow(path: string): Promise<void> {
    if (!this.honoursLocks) return;
    for await (const { key } of this.store.iterate({ prefix: this.stemOf(path) })) {
      if (isSidecarKey(key)) await assertUnlocked(this.store, key);
    }
  }

  /** A store would take a file where a disk has no place for one. Gives the key. */
  async placeForFile(path: string): Promise<string> {
    const key = this.fileKeyOf(path);
    const [isFolder] = await Promise.all([this.isFolder(path), this.checkParent(path), this.checkUnlocked(key)]);
    if (isFolder && !(await this.file(path))) throw new Refusal('EISDIR');
    return key;
  }

  /** With `exclusive`, and where the store can tell, a marker that is there already is EEXIST. */
  async mark(path: string, exclusive = false): Promise<void> {
    const options: PutOptions = exclusive && this.store.capabilities.conditionalWrites ? { ifNoneMatch: '*' } : {};
    const put = (marker: string): Promise<unknown> => this.store.put(this.stemOf(path) + marker, '', options);
    const marker = this.#marker;
    await put(marker)
      .catch(async (error: unknown) => {
        if (marker === PLACEHOLDER || !hasCode(error, 'InvalidKey')) throw error;
        await put(PLACEHOLDER);
        this.#marker = PLACEHOLDER;
      })
      .catch((error: unknown) => {
        throw hasCode(error, 'PreconditionFailed') ? new Refusal('EEXIST') : error;
      });
  }

  /** After an entry has left. Asked only now, so that of two who empty a folder together, one sees it. */
  async keepParentOf(path: string): Promise<void> {
    const parent = posix.dirname(path);
    if (!(await this.isFolder(parent))) await this.mark(parent);
  }
}

/** For `catch`. Nothing is stored at a key that the store cannot hold. */
export const unlessAbsent = ignoring('NotFound', 'InvalidKey');

export function fileStats({ size, lastModified }: Pick<ListedObject, 'size' | 'lastModified'>): IFileStats {
  const [birthtime, mtime, atime] = [new Date(lastModified), new Date(lastModified), new Date(lastModified)];
  return { size, birthtime, mtime, atime, isFile: true, isDirectory: false, isSymbolicLink: false, mode: 0o100644 };
}

/** A store keeps no times for a folder. */
export function folderStats(): IFileStats {
  return { ...fileStats({ size: 0, lastModified: new Date(0) }), isFile: false, isDirectory: true, mode: 0o40755 };
}
