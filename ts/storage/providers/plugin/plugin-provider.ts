import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { isUint8Array } from 'node:util/types';
import { collect } from '../../collect.js';
import { forEachLimited } from '../../for-each-limited.js';
import type {
  ListedObject,
  ListOptions,
  ListPage,
  ObjectInfo,
  Provider,
  ProviderBody,
  ProviderObject,
  PutOptions,
  PutResult,
} from '../../provider.js';
import { invalidKey, messageOf, notFound, quote, StorageError } from '../../storage-error.js';
import { ChangeTracker } from './change-tracker.js';
import { cutPage } from './cut-page.js';
import { checkPlugin, type ProviderPlugin } from './provider-plugin.js';
import { refusesKey } from './refuses-key.js';

const PARALLEL_READS = 8;

/**
 * Makes a provider of an eight-method plugin, and repairs nothing: buffers pass uncopied both ways, and a listing is
 * only sorted and cut into pages. A plugin tells no size, etag or time, so `head` and `list` read the files.
 */
export function pluginToProvider(plugin: ProviderPlugin, bucketName: string, name = 'plugin'): Provider {
  checkPlugin(plugin);
  return new PluginProvider(plugin, bucketName, name);
}

class PluginProvider implements Provider {
  readonly name: string;
  readonly capabilities = {};
  readonly #plugin: ProviderPlugin;
  readonly #bucket: string;
  readonly #writes = new ChangeTracker();
  readonly #removals = new ChangeTracker();
  /** A file that was not written through this provider is dated to the opening. */
  readonly #writtenAt = new Map<string, number>();
  readonly #openedAt = Date.now();

  constructor(plugin: ProviderPlugin, bucket: string, name: string) {
    this.#plugin = plugin;
    this.#bucket = bucket;
    this.name = name;
  }

  async put(key: string, body: ProviderBody, { signal }: PutOptions): Promise<PutResult> {
    const bytes = isUint8Array(body) ? body : await collect(body);
    signal?.throwIfAborted();
    const result = describe(key, bytes);
    try {
      await this.#writes.change(key, () => this.#plugin.write(this.#bucket, key, bytes));
    } catch (error) {
      if (error instanceof StorageError || !refusesKey(key, error)) throw error;
      throw invalidKey(key, `the plugin refused it (${messageOf(error)})`, error);
    }
    this.#writtenAt.set(key, Date.now());
    return result;
  }

  async get(key: string): Promise<ProviderObject> {
    const body = await this.#read(key);
    if (!body) throw notFound(key);
    return { info: { ...this.#entry(key, body), metadata: {} }, body };
  }

  async head(key: string): Promise<ObjectInfo> {
    return (await this.get(key)).info;
  }

  async exists(key: string): Promise<boolean> {
    const answer = await this.#plugin.exists(this.#bucket, key);
    if (typeof answer !== 'boolean') throw wrongAnswer(`exists(${quote(key)})`, answer, 'true or false');
    return answer;
  }

  async delete(key: string): Promise<void> {
    await this.#removals.change(key, async () => {
      while (!(await this.#tryDelete(key)));
    });
    this.#writtenAt.delete(key);
  }

  async move(from: string, to: string): Promise<PutResult> {
    const bytes = await this.#read(from);
    const result = bytes && describe(to, bytes);
    try {
      await this.#removals.change(from, () => this.#writes.change(to, () => this.#plugin.move(this.#bucket, from, to)));
    } catch (error) {
      if (!result) throw notFound(from, error);
      // A plugin may refuse a move onto itself, as S3 does, provided the file stays.
      if (from !== to || !(await this.#read(from))) throw error;
    }
    if (!result) throw notFound(from);
    this.#writtenAt.delete(from);
    this.#writtenAt.set(to, Date.now());
    return result;
  }

  list(options: ListOptions & { prefix: string; limit: number }): Promise<ListPage> {
    return this.#removals.watch(async (removed) => {
      const listed = await this.#plugin.list(this.#bucket, options.prefix || undefined);
      if (!Array.isArray(listed) || listed.some((key) => typeof key !== 'string')) {
        throw wrongAnswer(`list(${quote(options.prefix)})`, listed, 'an array of paths');
      }
      const { keys, cursor } = cutPage(listed, options);
      const objects: (ListedObject | undefined)[] = [];
      await forEachLimited([...keys.entries()], PARALLEL_READS, async ([index, key]) => {
        options.signal?.throwIfAborted();
        const bytes = await this.#read(key);
        if (bytes) objects[index] = this.#entry(key, bytes);
        // Only a key that the caller removed during this very listing may be gone.
        else if (!removed.has(key)) throw listedButMissing(key);
      });
      return { objects: objects.filter((object) => object !== undefined), prefixes: [], cursor };
    });
  }

  async close(): Promise<void> {
    this.#writtenAt.clear();
  }

  /** A plugin may throw for a missing file. False if a racing write leaves it open whether that was the reason. */
  #tryDelete(key: string): Promise<boolean> {
    return this.#writes.watch(async (written) => {
      try {
        await this.#plugin.delete(this.#bucket, key);
        return true;
      } catch (error) {
        if (!(await this.exists(key).catch(() => true))) return true;
        if (written.has(key)) return false;
        throw error;
      }
    });
  }

  async #read(key: string): Promise<Uint8Array | null> {
    const bytes = await this.#plugin.readBuffer(this.#bucket, key);
    if (bytes === null || isUint8Array(bytes)) return bytes;
    throw wrongAnswer(`readBuffer(${quote(key)})`, bytes, 'a Uint8Array, or null for a missing file');
  }

  #entry(key: string, bytes: Uint8Array): ListedObject {
    return { ...describe(key, bytes), lastModified: new Date(this.#writtenAt.get(key) ?? this.#openedAt) };
  }
}

function describe(key: string, bytes: Uint8Array): PutResult {
  return { key, size: bytes.length, etag: createHash('sha256').update(bytes).digest('hex').slice(0, 32) };
}

function wrongAnswer(call: string, answer: unknown, expected: string): StorageError {
  const shown = inspect(answer, { depth: 1, maxArrayLength: 3, maxStringLength: 40, breakLength: Infinity });
  return new StorageError('Unknown', `The plugin's ${call} gave ${shown}. It must give ${expected}.`);
}

function listedButMissing(key: string): StorageError {
  const message = `The plugin lists ${quote(key)}, but its readBuffer finds no such file.`;
  return new StorageError('Unknown', `${message} A listing must hold only whole paths of files that exist.`, { key });
}
