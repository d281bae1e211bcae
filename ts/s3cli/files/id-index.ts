import type { ObjectStore } from '../../storage/index.js';
import { CliError, unlessMissing } from '../cli-error.js';
import { generatedKey, idForChosenKey, idInKey } from './id.js';

/** Keys below this are ours, and no command shows or takes them. */
export const RESERVED_PREFIX = '.s3cli/';

const ENTRIES = `${RESERVED_PREFIX}v1/ids/`;
const ENTRY = /^([0-9a-z]{12})(?:\.([\w-]+))?$/;
/** Keeps an entry's last segment well inside the 255 bytes that a file name may have. */
const MAX_NAME_BYTES_IN_ENTRY = 120;
const MAX_RECORD_BYTES = 65_536;

export interface IdRecord {
  id: string;
  key: string;
  /** The file's name when it was pushed. */
  name: string;
  /** The pushed object's ETag, which tells whether another tool has since replaced it. */
  etag?: string;
}

/** What a listing of the index tells about an ID without reading its record. */
export interface IdEntry {
  id: string;
  /** The key of the record itself. */
  location: string;
  /** Present for a generated key, unless the name is very long. */
  name?: string;
}

/**
 * The lookup from IDs to keys, kept in the store so that it works from any machine. Each ID is one small object,
 * written whole: no push reads or rewrites what another push wrote, and a prefix listing finds the start of an ID.
 */
export class IdIndex {
  constructor(
    private readonly store: ObjectStore,
    private readonly signal?: AbortSignal,
  ) {}

  async add(record: IdRecord): Promise<void> {
    await this.store.put(locationOf(record), JSON.stringify({ version: 1, ...record }), { signal: this.signal });
  }

  async remove(record: IdRecord): Promise<void> {
    await this.store.delete(locationOf(record), { signal: this.signal });
  }

  /** The entries whose ID begins with `start`, in the order of their IDs. */
  async *entries(start = ''): AsyncGenerator<IdEntry, undefined> {
    for await (const { key } of this.store.iterate({ prefix: ENTRIES + start, signal: this.signal })) {
      const [, id, name] = ENTRY.exec(key.slice(ENTRIES.length)) ?? [];
      if (id) yield { id, location: key, name: name && Buffer.from(name, 'base64url').toString() };
    }
  }

  /** Resolves to undefined if the ID was removed after it was listed. */
  async read({ id, location }: IdEntry): Promise<IdRecord | undefined> {
    const object = await unlessMissing(this.store.get(location, { signal: this.signal }));
    if (!object) return undefined;
    if (object.size > MAX_RECORD_BYTES) await object.cancel();
    const record = object.size > MAX_RECORD_BYTES ? undefined : parseRecord(await object.text());
    if (record?.id === id) return record;
    throw new CliError('DamagedId', 'The record of this ID cannot be read', {
      details: { ID: id, Record: location },
      help: 'Name the file by its key, which "s3cli ls --long" shows',
    });
  }

  /** The record that points at `key`, if s3cli pushed it. A damaged record never stands between a user and a key. */
  async recordOf(key: string): Promise<IdRecord | undefined> {
    const embedded = idInKey(key);
    const { value: generated } = embedded ? await this.entries(embedded).next() : { value: undefined };
    const id = idForChosenKey(key);
    for (const entry of [generated, { id, location: ENTRIES + id }]) {
      const record = entry && (await this.readIfSound(entry));
      if (record?.key === key) return record;
    }
    return undefined;
  }

  async readIfSound(entry: IdEntry): Promise<IdRecord | undefined> {
    try {
      return await this.read(entry);
    } catch (error) {
      if (error instanceof CliError) return undefined;
      throw error;
    }
  }
}

export function hasGeneratedKey({ id, key, name }: IdRecord): boolean {
  return key === generatedKey(id, name);
}

/** The name rides in the entry's own key, so that `ls` learns a thousand names per request. */
function locationOf(record: IdRecord): string {
  const name = Buffer.from(record.name);
  const carriesName = hasGeneratedKey(record) && name.length <= MAX_NAME_BYTES_IN_ENTRY;
  return `${ENTRIES}${record.id}${carriesName ? `.${name.toString('base64url')}` : ''}`;
}

function parseRecord(text: string): IdRecord | undefined {
  try {
    const { version, id, key, name, etag }: Record<string, unknown> = JSON.parse(text);
    if (version !== 1 || typeof id !== 'string' || typeof key !== 'string' || typeof name !== 'string')
      return undefined;
    return { id, key, name, etag: typeof etag === 'string' ? etag : undefined };
  } catch {
    return undefined;
  }
}
