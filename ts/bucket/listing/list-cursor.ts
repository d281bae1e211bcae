import { type ObjectStore, StorageError } from '../../storage/index.js';

export interface IListCursorOptions {
  /** The most keys on a page. 1,000 is the default and the ceiling. */
  pageSize?: number;
}

export interface IListCursorResult {
  keys: string[];
  done: boolean;
}

interface Position {
  token?: string;
  done: boolean;
}

/** A listing that is fetched page by page, and can be taken up again elsewhere from its token. */
export class ListCursor {
  readonly #store: ObjectStore;
  readonly #prefix: string;
  readonly #pageSize: number | undefined;
  /** Replaced by `reset` and `setToken`, so that a page which was asked for earlier cannot move the new position. */
  #position: Position = { done: false };
  #lastCall: Promise<unknown> = Promise.resolve();

  constructor(bucket: { readonly store: ObjectStore }, prefix = '', options: IListCursorOptions = {}) {
    this.#store = bucket.store;
    this.#prefix = prefix;
    this.#pageSize = checkPageSize(options.pageSize);
  }

  /** Calls that overlap get successive pages. One that fails leaves the position as it was, so it can be repeated. */
  next(): Promise<IListCursorResult> {
    const position = this.#position;
    const result = this.#lastCall.then(() => this.#advance(position));
    this.#lastCall = result.catch(() => undefined);
    return result;
  }

  hasMore(): boolean {
    return !this.#position.done;
  }

  reset(): void {
    this.#position = { done: false };
  }

  /** Undefined before the first page and after the last. */
  getToken(): string | undefined {
    return this.#position.token;
  }

  /** Takes a token from a cursor with the same bucket and prefix, in any process. No token means a finished listing. */
  setToken(token: string | undefined): void {
    this.#position = { token: token || undefined, done: !token };
  }

  async #advance(position: Position): Promise<IListCursorResult> {
    if (position.done) return { keys: [], done: true };
    const page = await this.#store.list({ prefix: this.#prefix, limit: this.#pageSize, cursor: position.token });
    position.token = page.cursor;
    position.done = !page.cursor;
    return { keys: page.objects.map(({ key }) => key), done: position.done };
  }
}

/** 0 stands for the default, as in the published package. */
export function checkPageSize(pageSize: number | undefined): number | undefined {
  if (Number.isInteger(pageSize ?? 0) && (pageSize ?? 0) >= 0) return pageSize || undefined;
  throw new StorageError('InvalidArgument', `pageSize is a whole number of keys, such as 100, not ${pageSize}.`);
}
