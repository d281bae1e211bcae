import { createRequire } from 'node:module';
import type { S3Client } from '@aws-sdk/client-s3';
import type { Provider } from '../provider.js';
import { createClient } from '../providers/s3/create-client.js';
import { PRESET_NAMES } from '../providers/s3/presets.js';
import { parseUrl, readS3Settings, type S3Settings } from '../providers/s3/s3-settings.js';
import { splitUrl } from '../settings.js';
import { StorageError } from '../storage-error.js';
import type { CustomConfig, StoreConfig } from '../store-config.js';
import { type Backend, backendOf, NO_BUCKET } from './backend.js';

const PROVIDERS: string[] = ['s3', ...PRESET_NAMES];

/** The buckets at one S3 endpoint, over one client. The client can be had at once, without waiting for an import. */
export class S3Service {
  readonly #target: string | CustomConfig;
  readonly #provider: string;
  #config: Record<string, unknown> | undefined;
  #settings: S3Settings | undefined;
  #client: S3Client | undefined;
  #isLent = false;
  #isOpen = false;

  /** Undefined for a target of another provider. */
  static at(target: string | URL | StoreConfig): S3Service | undefined {
    const given = target instanceof URL ? String(target) : (target as string | CustomConfig);
    const provider = typeof given === 'string' ? /^[^:]*(?=:)/.exec(given)?.[0].toLowerCase() : given?.provider;
    return provider !== undefined && PROVIDERS.includes(provider) ? new S3Service(given, provider) : undefined;
  }

  private constructor(target: string | CustomConfig, provider: string) {
    this.#target = target;
    this.#provider = provider;
  }

  /** Whoever holds the client may add middleware, so from now on every request goes through all of it. */
  lend(): S3Client {
    const load = (): typeof import('@aws-sdk/client-s3') => createRequire(import.meta.url)('@aws-sdk/client-s3');
    const settings = this.#read();
    this.#client ??= createClient(load().S3Client, settings);
    this.#client.config.cacheMiddleware = false;
    this.#isLent = true;
    return this.#client;
  }

  adopt(client: S3Client): void {
    if (this.#isOpen)
      throw new StorageError('Unsupported', 'The S3 client is in use. Replace it before the first call.');
    this.#client = client;
    this.#isLent = true;
  }

  async open(): Promise<Backend> {
    this.#isOpen = true;
    const settings = this.#read();
    const { S3Client, S3Connection, s3Provider, sendDirectly } = await import('./s3-parts.js');
    this.#client ??= createClient(S3Client, settings);
    const client = this.#client;
    if (!this.#isLent) sendDirectly(client, settings, () => !this.#isLent);
    const knownBuckets = new Set<string>();
    const create = (bucket: string): Provider => {
      // A public URL is that of one bucket.
      const own = bucket === settings.bucket ? settings : this.#readWith({ bucket, publicUrl: undefined });
      return s3Provider(new S3Connection(client, own, knownBuckets), () => {});
    };
    return backendOf(create(settings.bucket), create);
  }

  close(): void {
    this.#client?.destroy();
  }

  #read(): S3Settings {
    this.#settings ??= this.#readWith({});
    return this.#settings;
  }

  #readWith(changes: Record<string, unknown>): S3Settings {
    this.#config ??= typeof this.#target === 'string' ? parseServiceUrl(this.#target) : { ...this.#target };
    const bucket = this.#config.bucket ?? NO_BUCKET;
    return readS3Settings({ ...this.#config, provider: this.#provider, bucket, ...changes });
  }
}

/** Unlike a store's URL, it need not name a bucket. */
function parseServiceUrl(url: string): Record<string, unknown> {
  const { location } = splitUrl(url);
  if (!/^\/*$/.test(location)) return parseUrl(url);
  return parseUrl(`s3://${NO_BUCKET}${url.slice(url.indexOf(':') + 1 + location.length)}`);
}
