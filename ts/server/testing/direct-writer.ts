import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import type { Digested } from '../body/index.js';
import type { BucketContext } from '../context.js';
import type { ServerState } from '../http/index.js';
import { checkHeader, commitObject, readObjectSettings } from '../operations/index.js';
import { checkKey, S3Error, toByteString } from '../protocol/index.js';
import { addBucket, type BucketRecord, findBucket, type ObjectSettings, requireBucket } from '../store/index.js';
import { ServerClock } from './server-clock.js';

/** The fault of the file that is read, not of the store that is written. */
export class UnreadableFile extends Error {}

export interface Source {
  size: number;
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** A file is read a megabyte at a time, and must still have the size that was found. */
export function fileSource(path: string, size: number): Source {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    let read = 0;
    try {
      for await (const chunk of createReadStream(path, { highWaterMark: Math.min(size + 1, 2 ** 20) })) {
        read += chunk.length;
        if (read > size) break;
        yield chunk;
      }
    } catch (cause) {
      throw new UnreadableFile((cause as Error).message, { cause });
    }
    if (read !== size) throw new UnreadableFile('it changed while it was read');
  }
  return { size, chunks: chunks() };
}

/** Writes objects as the bucket's owner would with PutObject, but without a request: no faults, and nothing logged. */
export class DirectWriter {
  readonly #incoming = new IncomingMessage(new Socket());
  readonly #outgoing = new ServerResponse(this.#incoming);

  private constructor(
    private readonly state: ServerState,
    readonly bucket: BucketRecord,
  ) {}

  /** Creates the bucket for the first account, unless it exists. Rejects with InvalidBucketName. */
  static async open(state: ServerState, name: string, createdAt = state.settings.clock.now()): Promise<DirectWriter> {
    const { store, keyring, settings } = state;
    const bucket = await store.transact((change) => {
      const fields = { name, owner: keyring.firstAccount, region: settings.region, createdAt };
      if (!findBucket(change, name)) addBucket(change, fields);
      return requireBucket(change, name);
    });
    return new DirectWriter(state, bucket);
  }

  /** What a PutObject with these headers would keep, the bucket's defaults included. Throws the S3Error that it would get. */
  settingsFor(key: string, given: Record<string, string>): ObjectSettings {
    if (key === '' || /\p{Surrogate}/u.test(key)) {
      throw new S3Error('InvalidArgument', 'A key must be well-formed Unicode, and not empty.');
    }
    checkKey(key);
    const headers = Object.fromEntries(
      Object.entries(given).map(([name, value]) => [name.toLowerCase(), checkHeader(name, toByteString(value))]),
    );
    const { bucket, state } = this;
    const context: BucketContext = {
      ...state,
      bucket,
      identity: { account: bucket.owner },
      request: {
        method: 'PUT',
        path: `/${bucket.name}/${key}`,
        bucket: bucket.name,
        key,
        query: new Map(),
        queryPairs: [],
        headers,
        incoming: this.#incoming,
        outgoing: this.#outgoing,
      },
    };
    return readObjectSettings(context);
  }

  /** Stores bytes that are no object yet. Pass the result to `commit`, or release its content. */
  async receive({ size, chunks }: Source): Promise<Digested> {
    const md5 = createHash('md5');
    const writer = this.state.store.create(this.bucket.name, size);
    try {
      for await (const chunk of chunks) {
        md5.update(chunk);
        await writer.write(chunk);
      }
      return { etag: md5.digest('hex'), content: await writer.finish() };
    } catch (error) {
      writer.abort();
      throw error;
    }
  }

  async commit(key: string, received: Digested, objectSettings: ObjectSettings, modifiedAt?: number): Promise<void> {
    const { store, settings } = this.state;
    const clock = modifiedAt === undefined ? settings.clock : new ServerClock({ now: () => modifiedAt });
    await commitObject({ store, settings: { ...settings, clock }, bucket: this.bucket }, key, received, objectSettings);
  }
}
