import type { ObjectStore } from '../../storage/index.js';
import { CliError, unlessMissing } from '../cli-error.js';
import { generatedKey, idForChosenKey, idInKey, randomId } from './id.js';
import {
  ENTRIES,
  hasGeneratedKey,
  type IdEntry,
  type IdRecord,
  lastSegment,
  locationsOf,
  parseEntry,
  parseRecord,
  placeOf,
  VERSION,
} from './id-record.js';

/** A key has one entry or two. More are left only by crashes and races, and must not make a lookup longer. */
const MAX_ENTRIES_PER_KEY = 4;
const MAX_RECORD_BYTES = 65_536;

/**
 * The lookup from IDs to keys, kept in the store so that it works from any machine. Each ID is one small object,
 * written whole: no push reads or rewrites what another push wrote, and a prefix listing finds the start of an ID.
 */
export class IdIndex {
  constructor(
    private readonly store: ObjectStore,
    private readonly signal?: AbortSignal,
  ) {}

  /**
   * The ID that a file will have once it is stored, at `key` or else at a generated one. A file that is replaced
   * keeps its ID. Nothing is written: `add` the record after the upload, so that no ID points at a failed one.
   */
  async plan(name: string, key?: string): Promise<IdRecord> {
    if (key === undefined) {
      const id = randomId();
      return { id, key: generatedKey(id, name), name };
    }
    const { record, isTaken } = await this.#lookUp(key);
    if (record)
      return { id: record.id, key, name: hasGeneratedKey(record) ? record.name : name, isBare: record.isBare };
    return { id: isTaken ? randomId() : idForChosenKey(key), key, name };
  }

  async add(record: IdRecord): Promise<void> {
    const { id, key, name, etag, createdAt, checksum } = record;
    const { location, pointer } = placeOf(record);
    const { signal } = this;
    if (pointer) await this.store.put(pointer, JSON.stringify({ version: VERSION }), { signal });
    await this.store.put(location, JSON.stringify({ version: VERSION, id, key, name, etag, createdAt, checksum }), {
      signal,
    });
  }

  /** Points an ID at another key. At every step it finds one of the two. */
  async replace(old: IdRecord, record: IdRecord): Promise<void> {
    await this.add(record);
    const kept = Object.values(placeOf(record));
    await this.#delete(locationsOf(old).filter((location) => !kept.includes(location)));
  }

  remove(record: IdRecord): Promise<void> {
    return this.#delete(locationsOf(record));
  }

  /** The entries whose ID begins with `start`, in the order of their IDs. Of an ID's records, only the first counts. */
  async *entries(start: string): AsyncGenerator<IdEntry, undefined> {
    let previous: string | undefined;
    for await (const { key } of this.store.iterate({ prefix: ENTRIES + start, signal: this.signal })) {
      const entry = parseEntry(key);
      if (entry && (entry.pointsTo || entry.id !== previous)) yield entry;
      previous = entry?.id ?? previous;
    }
  }

  /** Resolves to undefined if the ID was removed after it was listed. */
  async read({ id, location }: IdEntry): Promise<IdRecord | undefined> {
    const object = await unlessMissing(this.store.get(location, { signal: this.signal }));
    if (!object) return undefined;
    if (object.size > MAX_RECORD_BYTES) await object.cancel();
    const record = object.size > MAX_RECORD_BYTES ? undefined : parseRecord(await object.text(), id);
    if (record?.id === id) return { ...record, isBare: location === ENTRIES + id };
    throw new CliError('DamagedId', 'The record of this ID cannot be read', {
      details: { ID: id, Record: location },
      help: 'Name the file by its key, which "s3cli ls --long" shows',
    });
  }

  /** The record that points at `key`, if s3cli pushed it. A damaged record never stands between a user and a key. */
  async recordOf(key: string): Promise<IdRecord | undefined> {
    return (await this.#lookUp(key)).record;
  }

  /** A record with the fields that its entry does not tell, such as the ETag. It costs a request only if it lacks them. */
  async whole(record: IdRecord | undefined): Promise<IdRecord | undefined> {
    if (!record || record.etag !== undefined || record.isBare) return record;
    const stored = await this.#readIfSound({ id: record.id, location: placeOf(record).location });
    return stored?.key === record.key ? stored : record;
  }

  /** Which of the entries under one ID belongs to `key`. Records are read only where their entries do not tell. */
  async recordAmong(entries: IdEntry[], key: string): Promise<IdRecord | undefined> {
    for (const entry of entries.slice(0, MAX_ENTRIES_PER_KEY)) {
      const record = impliedRecord(entry, key) ?? (await this.#readIfSound(entry));
      if (record?.key === key) return record;
    }
    return undefined;
  }

  async #readIfSound(entry: IdEntry): Promise<IdRecord | undefined> {
    const { pointsTo } = entry;
    try {
      return await this.read(pointsTo ? { id: pointsTo, location: ENTRIES + pointsTo } : entry);
    } catch (error) {
      if (error instanceof CliError) return undefined;
      throw error;
    }
  }

  /** `isTaken` says that the ID which follows from the key is not free: it went with a file that was moved away. */
  async #lookUp(key: string): Promise<{ record?: IdRecord; isTaken: boolean }> {
    let entries: IdEntry[] = [];
    for (const id of [idInKey(key), idForChosenKey(key)]) {
      if (!id) continue;
      entries = [];
      for await (const entry of this.entries(id)) if (entries.push(entry) === MAX_ENTRIES_PER_KEY) break;
      const record = await this.recordAmong(entries, key);
      if (record) return { record, isTaken: false };
    }
    return { isTaken: entries.some((entry) => !entry.pointsTo) };
  }

  async #delete(locations: string[]): Promise<void> {
    for (const location of locations) await this.store.delete(location, { signal: this.signal });
  }
}

function impliedRecord({ id, name, isPlain }: IdEntry, key: string): IdRecord | undefined {
  if (name !== undefined) return { id, name, key: generatedKey(id, name) };
  return isPlain && id === idForChosenKey(key) ? { id, key, name: lastSegment(key) } : undefined;
}
