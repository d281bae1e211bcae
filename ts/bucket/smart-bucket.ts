import type { S3Client } from '@aws-sdk/client-s3';
import { ObjectStore, StorageError, StorageService, type StoreConfig } from '../storage/index.js';
import { Bucket } from './bucket.js';
import { configOfDescriptor, type IStorageDescriptor } from './storage-descriptor.js';
import { withSdkName } from './with-sdk-name.js';

export type SmartBucketTarget = IStorageDescriptor | string | URL | StoreConfig | ObjectStore;

/** The buckets of one service. It makes no request, and loads no provider, before the first call. */
export class SmartBucket {
  /** Gives each bucket as an `ObjectStore`, over the same connection. */
  readonly service: StorageService;
  #config: IStorageDescriptor;

  constructor(target: SmartBucketTarget) {
    const isStore =
      typeof target === 'string' ||
      target instanceof URL ||
      target instanceof ObjectStore ||
      'provider' in Object(target);
    // A field, unlike this, would show the secret wherever a Bucket or a File is logged.
    this.#config = isStore ? { endpoint: '', accessKey: '', accessSecret: '' } : (target as IStorageDescriptor);
    this.service = new StorageService(isStore ? (target as StoreConfig) : configOfDescriptor(this.#config ?? {}));
  }

  /** The descriptor as it was given; a blank one for any other target. Changing it does not move the connection. */
  get config(): IStorageDescriptor {
    return this.#config;
  }

  set config(descriptor: IStorageDescriptor) {
    this.#config = descriptor;
  }

  /** The AWS SDK client that all of the buckets use. `Unsupported` on another provider than s3. */
  get storageClient(): S3Client {
    return this.service.s3Client;
  }

  set storageClient(client: S3Client) {
    this.service.s3Client = client;
  }

  /** @deprecated Use `storageClient`. */
  get s3Client(): S3Client {
    return this.storageClient;
  }

  createBucket(name: string): Promise<Bucket> {
    return Bucket.createBucketByName(this, name);
  }

  /** Only an empty bucket can be removed. */
  removeBucket(name: string): Promise<void> {
    return Bucket.removeBucketByName(this, name);
  }

  /** A missing bucket is `NoSuchBucket`. */
  getBucketByName(name: string): Promise<Bucket> {
    return Bucket.getBucketByName(this, name);
  }

  async bucketExists(name: string): Promise<boolean> {
    try {
      return (await this.service.buckets.list()).some((bucket) => bucket.name === name);
    } catch (error) {
      if (!(error instanceof StorageError && ['AccessDenied', 'Unsupported'].includes(error.code))) throw error;
    }
    // Keys that are limited to one bucket may not list the others, but may ask that one.
    try {
      await (await this.service.store(name)).list({ limit: 1 });
      return true;
    } catch (error) {
      if (error instanceof StorageError && error.code === 'NoSuchBucket') return false;
      throw withSdkName(error, 'NoSuchKey');
    }
  }

  /** Ends open downloads and frees the connections. Later calls on any of its buckets fail with `Closed`. */
  close(): Promise<void> {
    return this.service.close();
  }
}
