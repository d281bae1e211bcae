import type { ListedObject, ObjectStore } from '../../storage/index.js';
import { idForChosenKey, idInKey } from './id.js';
import { IdIndex } from './id-index.js';
import { RESERVED_PREFIX } from './id-record.js';
import { IndexCursor } from './index-cursor.js';
import type { StoredFile } from './stored-file.js';

const PARALLEL_READS = 16;
/** Sorts after every key that s3cli writes below the reserved prefix, and before every key that follows that prefix. */
const END_OF_RESERVED = `${RESERVED_PREFIX}~`;

/**
 * Every file in key order, in constant memory. Generated keys and the index both run in the order of their IDs, so
 * walking the two side by side names each such file. Files under chosen keys get their records from `addRecords`.
 */
export async function* listFiles(store: ObjectStore, prefix: string, signal?: AbortSignal): AsyncGenerator<StoredFile> {
  const index = new IdIndex(store, signal);
  const cursor = new IndexCursor(store, signal);
  for await (const objects of userPages(store, prefix, signal)) {
    for (const object of objects) {
      const id = idInKey(object.key);
      yield { object, record: id ? await index.recordAmong(await cursor.entriesOf(id), object.key) : undefined };
    }
  }
}

/** Fills in the records of files under a chosen key. Only one that was renamed or moved costs a request of its own. */
export async function addRecords(store: ObjectStore, files: StoredFile[], signal?: AbortSignal): Promise<void> {
  const wanted = files.filter((file) => !file.record).map((file) => ({ file, id: idForChosenKey(file.object.key) }));
  wanted.sort((a, b) => (a.id < b.id ? -1 : 1));
  const index = new IdIndex(store, signal);
  const cursor = new IndexCursor(store, signal);
  const queue = (async function* () {
    for (const { file, id } of wanted) yield { file, entries: await cursor.entriesOf(id) };
  })();
  const readers = Array.from({ length: PARALLEL_READS }, async () => {
    for await (const { file, entries } of queue) file.record = await index.recordAmong(entries, file.object.key);
  });
  await Promise.all(readers);
}

/** The pages of a listing without the reserved keys, which are jumped over rather than read. */
async function* userPages(store: ObjectStore, prefix: string, signal?: AbortSignal): AsyncGenerator<ListedObject[]> {
  if (prefix.startsWith(RESERVED_PREFIX)) return;
  for (const startAfter of [undefined, END_OF_RESERVED]) {
    for await (const { objects, cursor } of store.pages({ prefix, startAfter, signal })) {
      yield objects.filter(({ key }) => !key.startsWith(RESERVED_PREFIX));
      if (!cursor) return;
      if (!startAfter && objects.at(-1)?.key.startsWith(RESERVED_PREFIX)) break;
    }
  }
}
