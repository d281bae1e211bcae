import type { IEntryStats } from '../../../fs/index.js';
import { attributesOf } from '../../check-options.js';
import type { ObjectAttributes } from '../../provider.js';
import { quote, StorageError } from '../../storage-error.js';
import { type Bookkeeping, hashName, uniqueName } from './bookkeeping.js';
import { ignoreMissing } from './disk-errors.js';
import type { Root } from './root.js';

const VERSION = 1;

export interface Sidecar {
  version: number;
  key: string;
  /** The ids of the object's file and of the bookkeeping folder, when it was written. */
  file: string;
  home: string | undefined;
  /** Part of the etag, on a file system whose stats do not tell two writes apart. */
  nonce?: string;
  attributes: ObjectAttributes;
}

/** What one write of a file is known by. A copy that keeps its time to the microsecond keeps it. */
export function stampOf({ size, modified }: IEntryStats): string {
  return `${size.toString(16)}-${(modified - (modified % 1000n)).toString(16)}`;
}

export function etagOf(stats: IEntryStats, sidecar?: Sidecar): string {
  return `${stampOf(stats)}-${sidecar?.nonce ?? stats.id}`;
}

/**
 * Metadata, in a file named after the key and the stamp of one write. So it can be written before the rename that
 * shows the object, and it is not found for a file that another program has changed.
 */
export class Sidecars {
  constructor(
    private readonly root: Root,
    private readonly bookkeeping: Bookkeeping,
  ) {}

  async read(key: string, stats: IEntryStats): Promise<Sidecar | undefined> {
    const path = await this.#find(key, stats);
    const file = path && (await this.root.disk.openFile(path));
    if (!file) return undefined;
    const sidecar = parse(await file.read(0, file.stats.size).finally(() => file.close()));
    if (sidecar?.version !== VERSION) {
      const message = `The metadata of ${quote(key)} is damaged or from a newer version. Write the object again, or delete ${quote(path)}.`;
      throw new StorageError('Unknown', message, { key });
    }
    // Another file with the same stamp is a replacement, unless the whole store is a copy.
    const isReplaced = sidecar.file !== stats.id && sidecar.home === (await this.bookkeeping.homeId());
    return isReplaced ? undefined : { ...sidecar, attributes: attributesOf(sidecar.attributes ?? {}) };
  }

  async write(key: string, stats: IEntryStats, attributes: ObjectAttributes): Promise<Sidecar> {
    const { root, bookkeeping } = this;
    const nonce = root.isNative ? undefined : uniqueName();
    const sidecar: Sidecar = {
      version: VERSION,
      key,
      file: stats.id,
      home: await bookkeeping.homeId(),
      nonce,
      attributes,
    };
    const staged = await bookkeeping.stage(Buffer.from(JSON.stringify(sidecar)));
    try {
      await root.disk.renameFile(staged.path, this.#path(key, stats));
    } catch (error) {
      await root.files.deleteFile(staged.path).catch(ignoreMissing);
      throw error;
    }
    if (root.fsync) await root.disk.syncDirectory(bookkeeping.folder('meta'));
    return sidecar;
  }

  async delete(key: string, stats: IEntryStats): Promise<void> {
    const path = await this.#find(key, stats);
    if (path) await this.root.files.deleteFile(path).catch(ignoreMissing);
  }

  /** Most objects have no record, and a look costs far less than the error of a failed open or delete. */
  async #find(key: string, stats: IEntryStats): Promise<string | undefined> {
    if (!(await this.bookkeeping.hasMetadata())) return undefined;
    const path = this.#path(key, stats);
    return (await this.root.disk.lookUp(path)) && path;
  }

  #path(key: string, stats: IEntryStats): string {
    return this.bookkeeping.path('meta', `${hashName(`${stampOf(stats)}/${key}`)}.json`);
  }
}

function parse(bytes: Uint8Array): Sidecar | undefined {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}
