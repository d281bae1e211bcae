import { foldName, type IEntryStats } from '../../../fs/index.js';
import { attributesOf } from '../../check-options.js';
import { checkWriteConditions, hasConditions } from '../../conditions.js';
import type { DeleteOptions, ProviderBody, PutOptions, PutResult } from '../../provider.js';
import { invalidKey, quote } from '../../storage-error.js';
import type { Bookkeeping } from './bookkeeping.js';
import { ignoreMissing, ignoring, posixCode } from './disk-errors.js';
import { inTurn, withLockFile } from './locks.js';
import type { Root } from './root.js';
import { etagOf, type Sidecars, stampOf } from './sidecars.js';

/** What a step fails with when another writer changed the folders since they were checked. */
const RACED = new Set(['ENOENT', 'ENOTDIR', 'EISDIR', 'ENOTEMPTY']);
const PLACE_ATTEMPTS = 100;

interface Staged {
  path: string;
  stats: IEntryStats;
}

export class FileWriter {
  constructor(
    private readonly root: Root,
    private readonly bookkeeping: Bookkeeping,
    private readonly sidecars: Sidecars,
  ) {}

  /** The body goes to a file of its own with no lock held; only putting it in place takes turns. */
  async put(key: string, body: ProviderBody, options: PutOptions): Promise<PutResult> {
    const { root, bookkeeping } = this;
    const names = root.namesOf(key);
    const staged = await bookkeeping.stage(body);
    const commit = (): Promise<PutResult> => this.#commit(key, names, staged, options);
    const needsLockFile = root.isNative && hasConditions(options);
    try {
      return await this.#inTurn(names, () =>
        needsLockFile ? withLockFile(root, bookkeeping, foldName(key), options.signal, commit) : commit(),
      );
    } catch (error) {
      await root.files.deleteFile(staged.path).catch(ignoreMissing);
      throw error;
    }
  }

  async delete(key: string, { signal, ifMatch }: DeleteOptions): Promise<void> {
    const { root, bookkeeping } = this;
    const names = root.namesOf(key);
    if (!(await root.exists())) return;
    const remove = async (): Promise<void> => {
      const stats = await root.find(names);
      if (stats?.kind !== 'file') return root.checkBucket();
      if (ifMatch !== undefined) {
        const sidecar = root.isNative ? undefined : await this.sidecars.read(key, stats);
        checkWriteConditions(key, etagOf(stats, sidecar), { ifMatch });
      }
      signal?.throwIfAborted();
      await root.files.deleteFile(root.path(...names)).catch(ignoreMissing);
      if (root.fsync) await this.#syncParent(names);
      await Promise.all([this.sidecars.delete(key, stats), this.#prune(names)]);
    };
    const needsLockFile = root.isNative && ifMatch !== undefined;
    await this.#inTurn(names, () =>
      needsLockFile ? withLockFile(root, bookkeeping, foldName(key), signal, remove) : remove(),
    );
  }

  /** Keys that a disk may take for the same share a turn. Without atomic steps, all writes do. */
  #inTurn<T>(names: string[], work: () => Promise<T>): Promise<T> {
    return inTurn(this.root.isNative ? foldName(this.root.path(...names)) : this.root.path(), work);
  }

  async #commit(key: string, names: string[], staged: Staged, options: PutOptions): Promise<PutResult> {
    const { root, sidecars } = this;
    const attributes = attributesOf(options);
    const writesAhead = root.isNative && Object.keys(attributes).length > 0;
    let previous: IEntryStats | undefined;
    let isAhead = false;
    for (let attempt = 1; ; attempt++) {
      try {
        previous = await this.#clearWay(key, names, options);
        options.signal?.throwIfAborted();
        if (writesAhead && !isAhead) await sidecars.write(key, staged.stats, attributes);
        isAhead = writesAhead;
        await root.disk.renameFile(staged.path, root.path(...names));
        break;
      } catch (error) {
        if (RACED.has(posixCode(error)) && attempt < PLACE_ATTEMPTS) continue;
        if (isAhead) await sidecars.delete(key, staged.stats);
        throw error;
      }
    }
    if (root.fsync) await this.#syncParent(names);
    if (!previous && /[^ -~]/.test(key)) await this.#checkSpelling(key, names, staged.stats);
    // A move that is not a rename may give the file new stats, so there the metadata can only follow it.
    const stats = root.isNative ? staged.stats : ((await root.disk.lookUp(root.path(...names))) ?? staged.stats);
    const sidecar = root.isNative ? undefined : await sidecars.write(key, stats, attributes);
    const isOverwritten = previous && (writesAhead || sidecar) && stampOf(previous) === stampOf(stats);
    if (previous && !isOverwritten) await sidecars.delete(key, previous);
    return { key, size: stats.size, etag: etagOf(stats, sidecar) };
  }

  /** Checks the conditions, sees to it that a rename can follow, and gives the file that it will replace. */
  async #clearWay(key: string, names: string[], options: PutOptions): Promise<IEntryStats | undefined> {
    const { root } = this;
    const folders = names.slice(0, -1);
    const hasFolder = folders.length === 0 || (await root.find(folders))?.kind === 'directory';
    if (!hasFolder) {
      checkWriteConditions(key, undefined, options);
      await root.makeFolders(key, folders);
    }
    const occupant = await root.occupant(key, names);
    const previous = occupant?.kind === 'file' ? occupant : undefined;
    if (hasConditions(options)) {
      const sidecar = previous && !root.isNative ? await this.sidecars.read(key, previous) : undefined;
      checkWriteConditions(key, previous && etagOf(previous, sidecar), options);
    }
    if (occupant && !previous && !(await root.removeEmptyTree(root.path(...names)))) {
      throw invalidKey(key, `a disk cannot hold it beside the keys under ${quote(`${key}/`)}`);
    }
    return previous;
  }

  /** Some disks, such as HFS+, store a name in another Unicode form. That shows only once the file exists. */
  async #checkSpelling(key: string, names: string[], stats: IEntryStats): Promise<void> {
    const { root } = this;
    const path = root.path(...names);
    if (!root.isNative || (await root.isExact(names))) return;
    const found = await root.disk.lookUp(path);
    if (!found || etagOf(found) !== etagOf(stats)) return;
    await root.files.deleteFile(path);
    await Promise.all([this.sidecars.delete(key, stats), this.#prune(names)]);
    throw invalidKey(key, 'this disk would store it under another spelling');
  }

  /** Only an empty folder can be removed, and a writer who loses its folder in this way makes it again. */
  async #prune(names: string[]): Promise<void> {
    for (let depth = names.length - 1; depth > 0; depth--) {
      const removing = this.root.disk.removeEmptyDirectory(this.root.path(...names.slice(0, depth)));
      if (!(await removing.catch(ignoring('EACCES', 'EPERM', 'EBUSY')))) return;
    }
  }

  async #syncParent(names: string[]): Promise<void> {
    await this.root.disk.syncDirectory(this.root.path(...names.slice(0, -1))).catch(ignoreMissing);
  }
}
