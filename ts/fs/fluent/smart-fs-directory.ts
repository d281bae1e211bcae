import type { ISmartFsProvider } from '../provider.js';
import type { IDirectoryEntry, IFileStats, IListOptions, ITreeHashOptions, TFileMode } from '../types.js';
import { portableFilter } from './portable-filter.js';
import { refusal, requireCapability } from './refusal.js';
import type { ITransferOptions } from './transfer.js';
import { transferTree } from './transfer-tree.js';
import { treeHash } from './tree-hash.js';

const CONFLICT_MODES = ['merge', 'error', 'replace'];

/** One directory. Options return the builder and hold for every later action on it. */
export class SmartFsDirectory {
  private readonly provider: ISmartFsProvider;
  private readonly path: string;
  private readonly listing: IListOptions = {};
  private readonly transfer: ITransferOptions = { overwrite: true, preserveTimestamps: false, onConflict: 'merge' };
  private filtersTransfers = true;
  private permissions: TFileMode | undefined;

  constructor(provider: ISmartFsProvider, path: string) {
    this.provider = provider;
    this.path = provider.normalizePath(path);
  }

  /** For `list` and `treeHash`. The other actions are recursive without it. */
  recursive(): this {
    this.listing.recursive = true;
    return this;
  }

  /** The permissions of what `create` creates. */
  mode(mode: TFileMode): this {
    this.permissions = mode;
    return this;
  }

  /** A glob or a RegExp is matched against each entry's name. */
  filter(filter: string | RegExp | ((entry: IDirectoryEntry) => boolean)): this {
    this.listing.filter = portableFilter(filter, (entry: IDirectoryEntry) => entry.name);
    return this;
  }

  includeStats(): this {
    this.listing.includeStats = true;
    return this;
  }

  /** With false, `copy` and `move` take everything, whatever the filter. */
  applyFilter(apply = true): this {
    this.filtersTransfers = apply;
    return this;
  }

  /** A merge replaces the files that both sides have, unless this is given false: then it fails with EEXIST. */
  overwrite(overwrite = true): this {
    this.transfer.overwrite = overwrite;
    return this;
  }

  preserveTimestamps(preserve = true): this {
    this.transfer.preserveTimestamps = preserve;
    return this;
  }

  /** What `copy` and `move` do when the target directory exists. */
  onConflict(behavior: 'merge' | 'error' | 'replace'): this {
    if (!CONFLICT_MODES.includes(behavior)) {
      throw refusal('EINVAL', `onConflict takes 'merge', 'error' or 'replace', not '${behavior}'`);
    }
    this.transfer.onConflict = behavior;
    return this;
  }

  async list(): Promise<IDirectoryEntry[]> {
    return await this.provider.listDirectory(this.path, { ...this.listing });
  }

  async create(): Promise<void> {
    if (this.permissions !== undefined) requireCapability(this.provider, 'supportsPermissions', this.path);
    await this.provider.createDirectory(this.path, { recursive: true, mode: this.permissions });
  }

  /** Deletes the directory with all that it holds, whatever the filter. */
  async delete(): Promise<void> {
    await this.provider.deleteDirectory(this.path, { recursive: this.listing.recursive });
  }

  async exists(): Promise<boolean> {
    return await this.provider.directoryExists(this.path);
  }

  async stat(): Promise<IFileStats> {
    return await this.provider.directoryStat(this.path);
  }

  async copy(targetPath: string): Promise<void> {
    await transferTree(this.provider, 'copy', this.path, targetPath, this.transferOptions());
  }

  /** What the filter leaves out stays where it is. */
  async move(targetPath: string): Promise<void> {
    await transferTree(this.provider, 'move', this.path, targetPath, this.transferOptions());
  }

  /** A digest, in hex, of the relative path and the content of each file that `list` gives. */
  async treeHash(options?: ITreeHashOptions): Promise<string> {
    return await treeHash(this.provider, this.path, { ...this.listing }, options?.algorithm);
  }

  getPath(): string {
    return this.path;
  }

  private transferOptions(): ITransferOptions {
    const { filter, includeStats } = this.listing;
    return this.filtersTransfers && filter ? { ...this.transfer, filter, includeStats } : { ...this.transfer };
  }
}
