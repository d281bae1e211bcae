import type { IEntryStats, IOpenFile } from '../../../fs/index.js';
import { checkReadConditions, resolveRange } from '../../conditions.js';
import type { GetOptions, HeadOptions, ListedObject, ObjectInfo, ProviderObject } from '../../provider.js';
import { notFound } from '../../storage-error.js';
import { inTurn } from './locks.js';
import type { Root } from './root.js';
import { etagOf, type Sidecar, type Sidecars } from './sidecars.js';

/** A body up to this size is read at once and holds no file open. Longer ones come in chunks of it. */
const CHUNK_BYTES = 256 * 1024;

export class FileReader {
  constructor(
    private readonly root: Root,
    private readonly sidecars: Sidecars,
  ) {}

  head(key: string, options: HeadOptions): Promise<ObjectInfo> {
    return this.#read(key, options, async (names) => {
      const stats = await this.root.find(names);
      if (stats?.kind !== 'file') return 'missing';
      const info = (await this.#describe(key, names, stats, false)) ?? (await this.#describeOpened(key, names));
      if (info) checkReadConditions(key, info.etag, options);
      return info ?? 'replaced';
    });
  }

  get(key: string, options: GetOptions): Promise<ProviderObject> {
    return this.#read(key, options, async (names) => {
      const file = (await this.root.isExact(names)) && (await this.root.disk.openFile(this.root.path(...names)));
      if (!file) return 'missing';
      let object: ProviderObject | undefined;
      try {
        object = await this.#serve(key, names, file, options);
        return object ?? 'replaced';
      } finally {
        if (!object?.release) await file.close();
      }
    });
  }

  /** Undefined if the file has gone since its folder was read. */
  listed(key: string): Promise<ListedObject | undefined> {
    return this.#steadily(async () => {
      const stats = await this.root.disk.lookUp(this.root.path(key));
      if (stats?.kind !== 'file') return undefined;
      return listedOf(key, stats, this.root.isNative ? undefined : await this.sidecars.read(key, stats));
    });
  }

  async #read<T extends object>(
    key: string,
    { signal }: HeadOptions,
    attempt: (names: string[]) => Promise<T | 'missing' | 'replaced'>,
  ): Promise<T> {
    const names = this.root.namesOf(key);
    if (!(await this.root.exists())) throw notFound(key);
    for (;;) {
      signal?.throwIfAborted();
      const result = await this.#steadily(() => attempt(names));
      if (typeof result === 'object') return result;
      if (result === 'replaced') continue;
      await this.root.checkBucket();
      throw notFound(key);
    }
  }

  /** Where a write is not one atomic step, reads take turns with the writes. */
  #steadily<T>(work: () => Promise<T>): Promise<T> {
    return this.root.isNative ? work() : inTurn(this.root.path(), work);
  }

  async #serve(
    key: string,
    names: string[],
    file: IOpenFile,
    options: GetOptions,
  ): Promise<ProviderObject | undefined> {
    const { size } = file.stats;
    const isSmall = options.range === undefined && size <= CHUNK_BYTES;
    const [info, whole] = await Promise.all([
      this.#describe(key, names, file.stats, true),
      isSmall && file.read(0, size),
    ]);
    if (!info) return undefined;
    checkReadConditions(key, info.etag, options);
    if (whole) return { info, body: whole };
    const range = options.range && resolveRange(key, options.range, size);
    const [start, end] = range ? [range.start, range.end + 1] : [0, size];
    if (end - start <= CHUNK_BYTES) return { info, range, body: await file.read(start, end - start) };
    return { info, range, body: readChunks(file, start, end), release: () => file.close() };
  }

  /** For a file that changes between any two looks, such as a log that another program appends to. */
  async #describeOpened(key: string, names: string[]): Promise<ObjectInfo | undefined> {
    const file = await this.root.disk.openFile(this.root.path(...names));
    return file && this.#describe(key, names, file.stats, true).finally(() => file.close());
  }

  /** Undefined if a writer has replaced the file meanwhile, and so may have taken its metadata away. */
  async #describe(key: string, names: string[], stats: IEntryStats, isOpen: boolean): Promise<ObjectInfo | undefined> {
    const sidecar = await this.sidecars.read(key, stats);
    if (!sidecar) {
      const current = await this.root.disk.lookUp(this.root.path(...names));
      // An open file keeps its id to itself, so a change under the same id is another program writing in place.
      const isSame = isOpen ? current?.id === stats.id : current && etagOf(current) === etagOf(stats);
      if (!isSame) return undefined;
    }
    return { ...listedOf(key, stats, sidecar), metadata: {}, ...sidecar?.attributes };
  }
}

function listedOf(key: string, stats: IEntryStats, sidecar: Sidecar | undefined): ListedObject {
  return {
    key,
    size: stats.size,
    etag: etagOf(stats, sidecar),
    lastModified: new Date(Number(stats.modified / 1_000_000n)),
  };
}

async function* readChunks(file: IOpenFile, start: number, end: number): AsyncGenerator<Uint8Array> {
  for (let position = start; position < end; position += CHUNK_BYTES) {
    yield await file.read(position, Math.min(CHUNK_BYTES, end - position));
  }
}
