import type { IEntryStats, ILowLevelAccess, ISmartFsFileAccess } from '../../../fs/index.js';
import { invalidKey, noSuchBucket, quote, StorageError } from '../../storage-error.js';
import { ignoreMissing, ignoring } from './disk-errors.js';
import { BOOKKEEPING, faultInNames } from './key-path.js';
import { portableAccess } from './portable-access.js';

const LOOKS_BEFORE_REFUSING = 10;

export interface RootSettings {
  files: ISmartFsFileAccess;
  folder: string;
  bucket?: string;
  fsync: boolean;
}

/** A store's folder. It turns keys into paths, and vouches that a path is reached by no link and no other spelling. */
export class Root {
  readonly files: ISmartFsFileAccess;
  readonly disk: ILowLevelAccess;
  /** Whether the file system has the low-level steps of its own. */
  readonly isNative: boolean;
  readonly fsync: boolean;
  readonly #settings: RootSettings;
  /** With links resolved, once the folder has been seen to exist. */
  #base: string | undefined;
  #ignoresCase: boolean | undefined;

  constructor(settings: RootSettings) {
    this.#settings = settings;
    this.files = settings.files;
    this.disk = settings.files.lowLevel ?? portableAccess(settings.files);
    this.isNative = settings.files.lowLevel !== undefined;
    this.fsync = settings.fsync;
  }

  /** The folder and file names of a key, or `InvalidKey` if no path can stand for it. */
  namesOf(key: string): string[] {
    const names = key.split('/');
    const fault = this.faultIn(names);
    if (fault) throw invalidKey(key, fault);
    return names;
  }

  faultIn(names: string[]): string | undefined {
    const fault = faultInNames(names);
    if (fault || this.isNative) return fault;
    const changed = names.find((name) => !this.files.normalizePath(this.files.joinPath('x', name)).endsWith(name));
    return changed && `the ${this.files.name} file system would change the name ${quote(changed)}`;
  }

  /** Only after `exists` has been true, or `create` has run. */
  path(...names: string[]): string {
    if (this.#base === undefined) throw new Error('The root has not been found yet.');
    return this.files.joinPath(this.#base, ...names);
  }

  /** False while nothing has been written. A missing bucket is an error. */
  async exists(): Promise<boolean> {
    if (this.#base !== undefined) return true;
    const { folder, bucket } = this.#settings;
    const real = await this.disk.realPath(folder);
    if (real !== undefined && (await this.disk.lookUp(real))?.kind !== 'directory') {
      throw new StorageError('InvalidConfig', `The root ${quote(folder)} is not a folder. Name another.`);
    }
    if (bucket !== undefined) {
      const entries = real === undefined ? [] : await this.files.listDirectory(real);
      const isBucket = entries.some((entry) => entry.name === bucket && entry.isDirectory && !entry.isSymbolicLink);
      if (real === undefined || !isBucket) throw noSuchBucket(bucket);
      this.#base = this.files.joinPath(real, bucket);
    } else if (real !== undefined) {
      this.#base = real;
    }
    return real !== undefined;
  }

  /** Call it before reporting that nothing is there: the bucket may have been removed. */
  async checkBucket(): Promise<void> {
    const { bucket } = this.#settings;
    if (bucket === undefined) return;
    if (!(await this.exists()) || (await this.disk.lookUp(this.path()))?.kind !== 'directory')
      throw noSuchBucket(bucket);
  }

  /** Makes the folder, unless it is a bucket. */
  async create(): Promise<void> {
    const { folder, bucket } = this.#settings;
    if (bucket !== undefined) return this.checkBucket();
    await this.exists();
    await this.files.createDirectory(folder, { recursive: true });
    await this.exists();
  }

  /** What is at exactly this path. A link, something behind a link, or another spelling counts as nothing. */
  async find(names: string[]): Promise<IEntryStats | undefined> {
    const path = this.path(...names);
    const [isExact, stats] = await Promise.all([this.isExact(names), this.disk.lookUp(path)]);
    return isExact ? stats : undefined;
  }

  async isExact(names: string[]): Promise<boolean> {
    if (names.length === 0) return true;
    const showsLinks = this.isNative || !this.files.capabilities.supportsSymlinks;
    if (showsLinks && (this.disk.realPathFixesCase || !(this.#ignoresCase ?? (await this.#probeCase())))) {
      const path = this.path(...names);
      return (await this.disk.realPath(path)) === path;
    }
    // The slow way, which any file system can answer: each name must stand in its folder's listing.
    for (const [depth, name] of names.entries()) {
      const entries = await this.files.listDirectory(this.path(...names.slice(0, depth))).catch(ignoreMissing);
      if (!entries?.some((entry) => entry.name === name && !entry.isSymbolicLink)) return false;
    }
    return true;
  }

  /** Makes each missing folder in turn, and checks it before going in, so that none is made outside the root. */
  async makeFolders(key: string, names: string[]): Promise<void> {
    for (let depth = 1; depth <= names.length; depth++) {
      const folder = names.slice(0, depth);
      if ((await this.occupant(key, folder)) === undefined) {
        await this.files.createDirectory(this.path(...folder), { recursive: false }).catch(ignoring('EEXIST'));
        if (this.fsync) await this.disk.syncDirectory(this.path(...folder.slice(0, -1)));
      }
      const stats = await this.occupant(key, folder);
      if (!stats) throw Object.assign(new Error('ENOENT: the folder was pruned meanwhile'), { code: 'ENOENT' });
      if (stats.kind !== 'directory') {
        throw invalidKey(key, `a disk cannot hold it beside the file ${quote(folder.join('/'))}`);
      }
    }
  }

  /** What a write to this path would meet. A link or another spelling is `InvalidKey`. */
  async occupant(key: string, names: string[]): Promise<IEntryStats | undefined> {
    const path = this.path(...names);
    for (let looks = 0; looks < LOOKS_BEFORE_REFUSING; looks++) {
      const stats = await this.disk.lookUp(path);
      if (!stats) return undefined;
      if (stats.kind === 'other') break;
      if (await this.isExact(names)) return stats;
      // It may only have been deleted between the two questions, which is no reason to refuse the key.
      const real = await this.disk.realPath(path);
      if (real !== undefined && real !== path) break;
    }
    const reason = 'a link, a special file, or a name that this disk cannot tell from it';
    throw invalidKey(key, `the place of ${quote(names.join('/'))} is taken by ${reason}`);
  }

  /** Removes a folder that holds nothing but empty folders. */
  async removeEmptyTree(path: string): Promise<boolean> {
    const entries = (await this.files.listDirectory(path).catch(ignoreMissing)) ?? [];
    if (entries.some((entry) => !entry.isDirectory || entry.isSymbolicLink)) return false;
    for (const { name } of entries) if (!(await this.removeEmptyTree(this.files.joinPath(path, name)))) return false;
    return (await this.disk.removeEmptyDirectory(path)) || !(await this.disk.lookUp(path));
  }

  /** Asks for an entry by another case. With nothing to ask about, it assumes the worse and tries again next time. */
  async #probeCase(): Promise<boolean> {
    let name: string | undefined = BOOKKEEPING;
    if (!(await this.disk.lookUp(this.path(name)))) {
      const entries = (await this.files.listDirectory(this.path()).catch(ignoreMissing)) ?? [];
      name = entries.find((entry) => /[a-z]/i.test(entry.name))?.name;
    }
    if (name === undefined) return true;
    const flipped = name.replace(/[a-z]/gi, (letter) => String.fromCharCode(letter.charCodeAt(0) ^ 0x20));
    if (await this.disk.lookUp(this.path(flipped))) this.#ignoresCase = true;
    else if (await this.disk.lookUp(this.path(name))) this.#ignoresCase = false;
    return this.#ignoresCase ?? true;
  }
}
