import { createHash, randomBytes } from 'node:crypto';
import type { IEntryStats } from '../../../fs/index.js';
import type { ProviderBody } from '../../provider.js';
import { quote, StorageError } from '../../storage-error.js';
import { ignoreMissing, ignoring } from './disk-errors.js';
import { BOOKKEEPING } from './key-path.js';
import type { Root } from './root.js';

/** Everything that this version stores is in one folder, so that another can lay things out differently. */
const LAYOUT = 'v1';
const AREAS = ['tmp', 'meta', 'locks'] as const;
type Area = (typeof AREAS)[number];
const ABANDONED_AFTER_MS = 24 * 3600 * 1000;

let nameStem: string | undefined;
let names = 0;

export function uniqueName(): string {
  nameStem ??= randomBytes(8).toString('hex');
  return `${nameStem}-${++names}`;
}

export function hashName(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 40);
}

export function ageOf(stats: IEntryStats): number {
  return Date.now() - Number(stats.modified / 1_000_000n);
}

/** The store's own folder: uploads under way, metadata and locks. Reading never creates it. */
export class Bookkeeping {
  #ready: Promise<void> | undefined;
  #isVouchedFor = false;

  constructor(private readonly root: Root) {}

  folder(area: Area): string {
    return this.root.path(BOOKKEEPING, LAYOUT, area);
  }

  path(area: Area, name: string): string {
    return this.root.path(BOOKKEEPING, LAYOUT, area, name);
  }

  /** Whether metadata can be read and deleted: its folder exists and is no link out of the root. */
  async hasMetadata(): Promise<boolean> {
    this.#isVouchedFor ||= await this.root.isExact([BOOKKEEPING, LAYOUT, 'meta']);
    return this.#isVouchedFor;
  }

  /** Changes when the whole store is copied or restored, and with it the ids of all its files. */
  async homeId(): Promise<string | undefined> {
    return (await this.root.disk.lookUp(this.root.path(BOOKKEEPING)))?.id;
  }

  /** Writes a body to a file of its own, which a rename can then put in place. */
  async stage(body: ProviderBody): Promise<{ path: string; stats: IEntryStats }> {
    const name = uniqueName();
    const stats = await this.createFile('tmp', name, ArrayBuffer.isView(body) ? body : onlyOnce(body), this.root.fsync);
    return { path: this.path('tmp', name), stats };
  }

  /** Makes the folders first, and again if someone has removed them. */
  async createFile(area: Area, name: string, body: ProviderBody, sync: boolean): Promise<IEntryStats> {
    await this.#prepare();
    const path = this.path(area, name);
    if (this.root.isNative) {
      const stats = await this.root.disk.createFile(path, body, sync).catch(ignoreMissing);
      if (stats) return stats;
    } else if (await this.root.files.directoryExists(this.folder(area))) {
      return this.root.disk.createFile(path, body, sync);
    }
    await this.#makeFolders();
    return this.root.disk.createFile(path, body, sync);
  }

  #prepare(): Promise<void> {
    this.#ready ??= this.#makeFolders()
      .then(() => this.#sweep())
      .catch((error: unknown) => {
        this.#ready = undefined;
        throw error;
      });
    return this.#ready;
  }

  async #makeFolders(): Promise<void> {
    const { root } = this;
    await root.create();
    for (const folder of [[BOOKKEEPING], [BOOKKEEPING, LAYOUT], ...AREAS.map((area) => [BOOKKEEPING, LAYOUT, area])]) {
      const path = root.path(...folder);
      await root.files.createDirectory(path, { recursive: false }).catch(ignoring('EEXIST'));
      if ((await root.find(folder))?.kind !== 'directory') {
        throw new StorageError('InvalidConfig', `${quote(path)} must be a folder, and not a link. Move it away.`);
      }
      if (root.fsync) await root.disk.syncDirectory(root.path(...folder.slice(0, -1)));
    }
  }

  /** Deletes the uploads that a killed process left. */
  async #sweep(): Promise<void> {
    for (const { name } of await this.root.files.listDirectory(this.folder('tmp'))) {
      const path = this.path('tmp', name);
      const stats = await this.root.disk.lookUp(path);
      if (stats?.kind === 'file' && ageOf(stats) > ABANDONED_AFTER_MS) {
        await this.root.files.deleteFile(path).catch(ignoring('ENOENT', 'EACCES', 'EPERM'));
      }
    }
  }
}

/** A second try must never store the rest of a stream as if it were the whole. */
function onlyOnce(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  let isTaken = false;
  return {
    [Symbol.asyncIterator](): AsyncIterator<Uint8Array> {
      if (isTaken) throw new Error('Its temporary file was removed during the upload.');
      isTaken = true;
      return body[Symbol.asyncIterator]();
    },
  };
}
