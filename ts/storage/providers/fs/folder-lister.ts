import { forEachLimited } from '../../for-each-limited.js';
import { compareKeys } from '../../keys.js';
import { PageBuilder } from '../../page-builder.js';
import type { ListedObject, ListOptions, ListPage } from '../../provider.js';
import { uniqueName } from './bookkeeping.js';
import { ignoreMissing } from './disk-errors.js';
import type { FileReader } from './file-reader.js';
import { BOOKKEEPING } from './key-path.js';
import type { Root } from './root.js';

const PARALLEL_LOOKUPS = 16;
/** A folder with more entries is remembered for the next page, or paging through it would take quadratic time. */
const LARGE_FOLDER = 2000;
const REMEMBERED_LISTINGS = 4;

/** The sorted entries of folders, by the start that their keys share. A folder's entry ends with "/". */
type Snapshots = Map<string, string[]>;

interface Walk {
  page: PageBuilder;
  signal: AbortSignal | undefined;
  earlier: Snapshots | undefined;
  unfinished: Snapshots;
}

/** Walks folders in key order, entering only those that can add to the page. */
export class FolderLister {
  /** By the ticket that a cursor carries after its dot. Any cursor works without it. */
  readonly #remembered = new Map<string, Snapshots>();

  constructor(
    private readonly root: Root,
    private readonly reader: FileReader,
  ) {}

  async list(options: ListOptions & { prefix: string; limit: number }): Promise<ListPage> {
    const [cursor, ticket] = options.cursor?.split('.') ?? [];
    const page = new PageBuilder({ ...options, cursor });
    const walk: Walk = { page, signal: options.signal, earlier: this.#remembered.get(ticket), unfinished: new Map() };
    this.#remembered.delete(ticket);
    const stem = options.prefix.slice(0, options.prefix.lastIndexOf('/') + 1);
    const names = stem.split('/').slice(0, -1);
    if ((await this.root.exists()) && !this.root.faultIn(names) && (await this.root.isExact(names))) {
      await this.#visit(stem, walk);
    }
    if (page.keys.length + page.prefixes.length === 0) await this.root.checkBucket();
    const found = new Map<string, ListedObject | undefined>();
    await forEachLimited(page.keys, PARALLEL_LOOKUPS, async (key) => {
      found.set(key, await this.reader.listed(key));
    });
    const objects = page.keys.flatMap((key) => found.get(key) ?? []);
    return { objects, prefixes: page.prefixes, ...(page.done && { cursor: page.cursor + this.#remember(walk) }) };
  }

  async #visit(stem: string, walk: Walk): Promise<void> {
    const { page } = walk;
    walk.signal?.throwIfAborted();
    const entries = walk.earlier?.get(stem) ?? (await this.#readFolder(stem, page));
    for (let index = firstCandidate(entries, stem, page.after); index < entries.length; index++) {
      const entry = stem + entries[index];
      if (!entry.endsWith('/')) page.offer(entry);
      else if (page.wantsUnder(entry)) await this.#visit(entry, walk);
      if (!page.wantsUnder(stem)) break;
    }
    if (page.done && entries.length > LARGE_FOLDER) walk.unfinished.set(stem, entries);
  }

  async #readFolder(stem: string, page: PageBuilder): Promise<string[]> {
    const path = this.root.path(...stem.split('/').slice(0, -1));
    const entries: string[] = [];
    for (const entry of (await this.root.files.listDirectory(path).catch(ignoreMissing)) ?? []) {
      if (entry.isSymbolicLink || entry.name === BOOKKEEPING) continue;
      if (entry.isFile && page.wants(stem + entry.name)) entries.push(entry.name);
      if (entry.isDirectory && page.wantsUnder(`${stem}${entry.name}/`)) entries.push(`${entry.name}/`);
    }
    return entries.sort(compareKeys);
  }

  /** Gives what to add to the cursor. */
  #remember({ unfinished }: Walk): string {
    if (unfinished.size === 0) return '';
    const ticket = uniqueName();
    this.#remembered.set(ticket, unfinished);
    const [oldest] = this.#remembered.keys();
    if (this.#remembered.size > REMEMBERED_LISTINGS) this.#remembered.delete(oldest);
    return `.${ticket}`;
  }
}

/** The last entry that is not after `after`: it may be the folder in which the previous page ended. */
function firstCandidate(entries: string[], stem: string, after: string): number {
  let low = 0;
  for (let high = entries.length; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    if (compareKeys(stem + entries[middle], after) <= 0) low = middle;
    else high = middle;
  }
  return low;
}
