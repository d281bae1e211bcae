import type { ObjectStore } from '../../storage/index.js';
import { generatedKey, idForChosenKey, idInKey } from './id.js';
import { type IdEntry, IdIndex, type IdRecord, RESERVED_PREFIX } from './id-index.js';
import type { StoredFile } from './stored-file.js';

const PARALLEL_READS = 16;

/**
 * Every file in key order, in constant memory. Generated keys and the index both run in the order of their IDs, so
 * walking the two side by side names each such file. Files under chosen keys get their records from `addRecords`.
 */
export async function* listFiles(store: ObjectStore, prefix: string, signal?: AbortSignal): AsyncGenerator<StoredFile> {
  const index = new IdIndex(store, signal);
  const entries = index.entries();
  let next: IteratorResult<IdEntry, undefined> | undefined;

  async function generatedRecord(key: string, id: string): Promise<IdRecord | undefined> {
    while (!next || (!next.done && next.value.id < id)) next = await entries.next();
    const entry = next.value;
    if (entry?.id !== id) return undefined;
    const { name } = entry;
    const record = name === undefined ? await index.readIfSound(entry) : { id, name, key: generatedKey(id, name) };
    return record?.key === key ? record : undefined;
  }

  for await (const object of store.iterate({ prefix, signal })) {
    if (object.key.startsWith(RESERVED_PREFIX)) continue;
    const id = idInKey(object.key);
    yield { object, record: id ? await generatedRecord(object.key, id) : undefined };
  }
}

/** Fills in the records of files pushed under a chosen key. Objects from other tools cost no request of their own. */
export async function addRecords(store: ObjectStore, files: StoredFile[], signal?: AbortSignal): Promise<void> {
  const wanted = new Map(files.filter((file) => !file.record).map((file) => [idForChosenKey(file.object.key), file]));
  if (wanted.size === 0) return;
  const index = new IdIndex(store, signal);
  const entries = index.entries();
  const readers = Array.from({ length: PARALLEL_READS }, async () => {
    for await (const entry of entries) {
      const file = wanted.get(entry.id);
      if (file) file.record = await index.readIfSound(entry);
    }
  });
  await Promise.all(readers);
}
