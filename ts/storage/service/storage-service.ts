import type { S3Client } from '@aws-sdk/client-s3';
import { ObjectStore } from '../object-store.js';
import type { BucketAdmin } from '../provider.js';
import { StorageError, toStorageError } from '../storage-error.js';
import type { StoreConfig } from '../store-config.js';
import { type Backend, openBackend, soleBackend } from './backend.js';
import { S3Service } from './s3-service.js';

/**
 * All the buckets at a store URL or config, which need not name one. On s3 they share one client and its connections.
 * Nothing loads before the first call, so that is also where a bad target shows, as `InvalidConfig`.
 */
export class StorageService {
  readonly #target: string | URL | StoreConfig | ObjectStore;
  readonly #s3: S3Service | undefined;
  #backend: Promise<Backend> | undefined;
  #closing: Promise<void> | undefined;

  readonly buckets: BucketAdmin = {
    list: async (options) => (await this.#open()).buckets.list(options),
    create: async (name, options) => (await this.#open()).buckets.create(name, options),
    remove: async (name, options) => (await this.#open()).buckets.remove(name, options),
  };

  /** An open store is a service with the one bucket `default`, and stays its owner's to close. */
  constructor(target: string | URL | StoreConfig | ObjectStore) {
    this.#target = target;
    this.#s3 = target instanceof ObjectStore ? undefined : S3Service.at(target);
  }

  /** The same store for the same name, closed with the service. It makes no request, and creates no bucket. */
  async store(bucket: string): Promise<ObjectStore> {
    const backend = await this.#open();
    this.#checkLive();
    return backend.open(bucket).catch((error: unknown) => {
      throw toStorageError(error, { action: 'open the bucket' }, 'InvalidConfig');
    });
  }

  /** The client that all the stores use; `Unsupported` on another provider. It can be replaced before the first call. */
  get s3Client(): S3Client {
    return this.#onS3().lend();
  }

  set s3Client(client: S3Client) {
    this.#onS3().adopt(client);
  }

  /** Closes every store. Later calls fail with `Closed`; closing again does nothing. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      const backend = await this.#backend?.catch(() => undefined);
      await backend?.close();
    })().finally(() => this.#s3?.close());
    return this.#closing;
  }

  #open(): Promise<Backend> {
    this.#checkLive();
    const target = this.#target;
    this.#backend ??=
      target instanceof ObjectStore
        ? Promise.resolve(soleBackend(target))
        : (this.#s3?.open() ?? openBackend(target)).catch((error: unknown) => {
            this.#backend = undefined;
            throw toStorageError(error, { action: 'open the service' }, 'InvalidConfig');
          });
    return this.#backend;
  }

  #onS3(): S3Service {
    this.#checkLive();
    if (this.#s3) return this.#s3;
    throw new StorageError('Unsupported', 'There is an S3 client only for an S3 URL, config or descriptor.');
  }

  #checkLive(): void {
    if (this.#closing) throw new StorageError('Closed', 'The connection is closed. Open a new one.');
  }
}
