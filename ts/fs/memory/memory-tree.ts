import { refuseNullByte, type TPosixCode } from '../posix-error.js';
import type { TWatchEventType } from '../types.js';
import { MemoryDirectory, type TMemoryEntry } from './entries.js';
import { childPath, parentPath } from './memory-path.js';

const DIRECTORY_PERMISSIONS = 0o755;
/** Linux's limits, in bytes. */
const NAME_MAX = 255;
const PATH_MAX = 4095;

/** Directories that hold their children, and an index by path so that a look-up is one step. Paths are tidy. */
export class MemoryTree {
  readonly #byPath = new Map<string, TMemoryEntry>();

  constructor(private readonly onChange: (type: TWatchEventType, entry: TMemoryEntry) => void) {
    this.clear();
  }

  clear(): void {
    this.#byPath.clear();
    this.#byPath.set('/', new MemoryDirectory(DIRECTORY_PERMISSIONS));
  }

  get(path: string): TMemoryEntry | undefined {
    return this.#byPath.get(path);
  }

  /** The code that a kernel gives for a path at which nothing is. Only with ENOENT can something be made there. */
  whyMissing(path: string): TPosixCode {
    refuseNullByte(path);
    if (isLonger(path, PATH_MAX)) return 'ENAMETOOLONG';
    for (let missing = path; ; ) {
      const above = parentPath(missing);
      const entry = this.#byPath.get(above);
      if (entry instanceof MemoryDirectory) return isLonger(nameOf(missing), NAME_MAX) ? 'ENAMETOOLONG' : 'ENOENT';
      if (entry) return 'ENOTDIR';
      missing = above;
    }
  }

  /** The directory that a new entry at `path` goes into, or why there can be none. */
  parentFor(path: string, makeMissing: boolean, permissions?: number): MemoryDirectory | TPosixCode {
    const code = this.whyMissing(path);
    if (code !== 'ENOENT') return code;
    const above = parentPath(path);
    const parent = this.#byPath.get(above);
    if (parent instanceof MemoryDirectory) return parent;
    if (!makeMissing) return 'ENOENT';
    if (isLonger(nameOf(path), NAME_MAX)) return 'ENAMETOOLONG';
    const grandparent = this.parentFor(above, true, permissions);
    return typeof grandparent === 'string' ? grandparent : this.makeDirectory(grandparent, above, permissions);
  }

  makeDirectory(parent: MemoryDirectory, path: string, permissions = DIRECTORY_PERMISSIONS): MemoryDirectory {
    const directory = new MemoryDirectory(permissions);
    this.attach(parent, path, directory);
    return directory;
  }

  /** Puts an entry, with all that is below it, at a free path. */
  attach(parent: MemoryDirectory, path: string, entry: TMemoryEntry): void {
    entry.name = nameOf(path);
    parent.add(entry);
    this.#index(path, entry);
  }

  /** Takes an entry out, with all that is below it. */
  detach(entry: TMemoryEntry): void {
    const parent = this.#byPath.get(parentPath(entry.path));
    if (parent instanceof MemoryDirectory) parent.remove(entry);
    this.#forget(entry);
  }

  /** Gives a file the times that a new one, renamed over it, would leave. */
  renew(file: TMemoryEntry): void {
    file.born = Date.now();
    file.accessed = file.born;
    (this.#byPath.get(parentPath(file.path)) as MemoryDirectory).modified = file.born;
  }

  #index(path: string, entry: TMemoryEntry): void {
    entry.path = path;
    this.#byPath.set(path, entry);
    this.onChange('add', entry);
    if (entry instanceof MemoryDirectory) {
      for (const child of entry.children) this.#index(childPath(path, child.name), child);
    }
  }

  #forget(entry: TMemoryEntry): void {
    if (entry instanceof MemoryDirectory) for (const child of entry.children) this.#forget(child);
    this.#byPath.delete(entry.path);
    this.onChange('delete', entry);
  }
}

function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

function isLonger(text: string, bytes: number): boolean {
  return text.length * 3 > bytes && Buffer.byteLength(text) > bytes;
}
