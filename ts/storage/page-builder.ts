import { compareKeys } from './keys.js';
import type { ListOptions } from './provider.js';
import { StorageError } from './storage-error.js';

/** A cursor is this version, then the page's last entry in base64url. */
const CURSOR = /^1([\w-]+)$/;

/** Paging and delimiters for a provider that can walk its keys in order: offer it keys until it is `done`. */
export class PageBuilder {
  readonly keys: string[] = [];
  readonly prefixes: string[] = [];
  /** Set once a key has been offered that belongs on the next page. */
  cursor: string | undefined;
  /** Only keys after this one are wanted. */
  after: string;
  /** The rolled-up prefix that `after` lies in, if any. No key under it is wanted. */
  covered: string | undefined;
  readonly #options: ListOptions & { prefix: string; limit: number };

  constructor(options: ListOptions & { prefix: string; limit: number }) {
    this.#options = options;
    this.after = options.cursor === undefined ? (options.startAfter ?? '') : readCursor(options.cursor);
    this.covered = this.after.startsWith(options.prefix) ? this.#rollUp(this.after) : undefined;
  }

  get done(): boolean {
    return this.cursor !== undefined;
  }

  wants(key: string): boolean {
    return key.startsWith(this.#options.prefix) && compareKeys(key, this.after) > 0 && !this.#isCovered(key);
  }

  /** Whether any key that starts with `stem` could be wanted, so that a walk can pass over whole folders. */
  wantsUnder(stem: string): boolean {
    const { prefix } = this.#options;
    if (this.done || this.#isCovered(stem) || !(stem.startsWith(prefix) || prefix.startsWith(stem))) return false;
    return this.after.startsWith(stem) || compareKeys(stem, this.after) > 0;
  }

  /** Keys must come in order. */
  offer(key: string): void {
    if (this.done || !this.wants(key)) return;
    if (this.keys.length + this.prefixes.length === this.#options.limit) {
      this.cursor = `1${Buffer.from(this.after).toString('base64url')}`;
      return;
    }
    this.covered = this.#rollUp(key);
    this.after = this.covered ?? key;
    (this.covered === undefined ? this.keys : this.prefixes).push(this.after);
  }

  #rollUp(key: string): string | undefined {
    const { prefix, delimiter } = this.#options;
    const at = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
    return delimiter && at >= 0 ? key.slice(0, at + delimiter.length) : undefined;
  }

  #isCovered(text: string): boolean {
    return this.covered !== undefined && text.startsWith(this.covered);
  }
}

function readCursor(cursor: string): string {
  const match = CURSOR.exec(cursor);
  if (!match) throw new StorageError('InvalidArgument', 'The cursor is not from a listing of this store.');
  return Buffer.from(match[1], 'base64url').toString();
}
