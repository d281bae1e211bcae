import { compareKeys } from './keys.js';
import type { ListOptions } from './provider.js';
import { StorageError } from './storage-error.js';

/** A cursor is this version, then "k" for a key or "p" for a prefix, then the page's last entry in base64url. */
const CURSOR = /^1([kp])([\w-]+)$/;

/** Paging and delimiters for a provider that can walk its keys in order: offer it keys until it is `done`. */
export class PageBuilder {
  readonly keys: string[] = [];
  readonly prefixes: string[] = [];
  /** Set once a key has been offered that belongs on the next page. */
  cursor: string | undefined;
  /** Only keys after this one are wanted. */
  after: string;
  /** The latest rolled-up prefix. No key under it is wanted any more. */
  covered: string | undefined;
  readonly #options: ListOptions & { prefix: string; limit: number };

  constructor(options: ListOptions & { prefix: string; limit: number }) {
    this.#options = options;
    this.after = options.startAfter ?? '';
    if (options.cursor === undefined) return;
    const match = CURSOR.exec(options.cursor);
    if (!match) throw new StorageError('InvalidArgument', 'The cursor is not from a listing of this store.');
    this.after = Buffer.from(match[2], 'base64url').toString();
    if (match[1] === 'p') this.covered = this.after;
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
    const { prefix, delimiter, limit } = this.#options;
    if (this.keys.length + this.prefixes.length === limit) {
      this.cursor = `1${this.after === this.covered ? 'p' : 'k'}${Buffer.from(this.after).toString('base64url')}`;
      return;
    }
    const at = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
    if (delimiter && at >= 0) {
      this.covered = key.slice(0, at + delimiter.length);
      this.prefixes.push(this.covered);
      this.after = this.covered;
    } else {
      this.keys.push(key);
      this.after = key;
    }
  }

  #isCovered(text: string): boolean {
    return this.covered !== undefined && text.startsWith(this.covered);
  }
}
