import { constants } from 'node:buffer';
import type { IFileStats } from '../types.js';

const FILE_TYPE = 0o100000;
const DIRECTORY_TYPE = 0o040000;
const PERMISSIONS = 0o7777;
const NO_BYTES = Buffer.alloc(0);
const SURROGATE = /[\ud800-\udfff]/;

/** Like an inode, an entry outlives its name: an open stream keeps using it after a move or a delete. */
abstract class Entry {
  /** Where it is, or last was. */
  path = '/';
  name = '';
  born = Date.now();
  modified = this.born;
  accessed = this.born;
  size = 0;

  constructor(public permissions: number) {}

  stats(): IFileStats {
    const isFile = this instanceof MemoryFile;
    return {
      size: this.size,
      birthtime: new Date(this.born),
      mtime: new Date(this.modified),
      atime: new Date(this.accessed),
      mode: (isFile ? FILE_TYPE : DIRECTORY_TYPE) | (this.permissions & PERMISSIONS),
      isFile,
      isDirectory: !isFile,
      isSymbolicLink: false,
    };
  }
}

export class MemoryFile extends Entry {
  /** Zeros follow the first `size` bytes: room to grow, so that many appends take linear time. */
  #buffer: Buffer = NO_BYTES;
  /** Once true, a stream may still be using this entry. */
  wasStreamed = false;

  /** Not a copy. It must not reach the user. */
  get bytes(): Buffer {
    return this.size === this.#buffer.length ? this.#buffer : this.#buffer.subarray(0, this.size);
  }

  /** Keeps `bytes` itself. */
  replace(bytes: Buffer = NO_BYTES): void {
    this.#buffer = bytes;
    this.size = bytes.length;
    this.modified = Date.now();
  }

  /** Copies `bytes`, into the room that it has if they fill at least half of that. */
  overwrite(bytes: Uint8Array): void {
    const { length } = bytes;
    if (length > this.#buffer.length || length * 2 < this.#buffer.length) this.#buffer = Buffer.allocUnsafe(length);
    else if (length < this.size) this.#buffer.fill(0, length, this.size);
    this.#buffer.set(bytes);
    this.size = length;
    this.modified = Date.now();
  }

  /** Copies `bytes`. */
  write(bytes: Uint8Array, position: number): void {
    if (bytes.length === 0) return;
    const end = position + bytes.length;
    if (end > this.#buffer.length) {
      const grown = Buffer.alloc(Math.max(end, Math.min(this.size * 2, constants.MAX_LENGTH)));
      grown.set(this.bytes);
      this.#buffer = grown;
    }
    this.#buffer.set(bytes, position);
    this.size = Math.max(this.size, end);
    this.modified = Date.now();
  }
}

export class MemoryDirectory extends Entry {
  readonly children = new Set<TMemoryEntry>();
  #sorted: TMemoryEntry[] | undefined;

  add(child: TMemoryEntry): void {
    this.children.add(child);
    this.#changed();
  }

  remove(child: TMemoryEntry): void {
    this.children.delete(child);
    this.#changed();
  }

  /** In UTF-8 byte order, as Node lists a directory on Linux and macOS. */
  sorted(): readonly TMemoryEntry[] {
    if (!this.#sorted) {
      const children = [...this.children];
      this.#sorted = children.some((child) => SURROGATE.test(child.name))
        ? children.sort((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)))
        : children.sort((a, b) => (a.name < b.name ? -1 : 1));
    }
    return this.#sorted;
  }

  #changed(): void {
    this.#sorted = undefined;
    this.modified = Date.now();
  }
}

export type TMemoryEntry = MemoryFile | MemoryDirectory;
