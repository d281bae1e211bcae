import { type ObjectStore, openStore, type StoreConfig } from '../storage/index.js';
import { Bucket } from './bucket.js';

export class SmartBucket {
  readonly #stores: ObjectStore[] = [];

  constructor(readonly config: StoreConfig) {}

  async createBucket(name: string): Promise<Bucket> {
    const store = await this.#open(name);
    if (this.config.provider !== 'memory') await store.buckets.create(name);
    return new Bucket(this, name, store);
  }

  async getBucketByName(name: string): Promise<Bucket> {
    return new Bucket(this, name, await this.#open(name));
  }

  async close(): Promise<void> {
    await Promise.all(this.#stores.map((store) => store.close()));
  }

  async #open(bucket: string): Promise<ObjectStore> {
    const store = await openStore({ ...this.config, bucket });
    this.#stores.push(store);
    return store;
  }
}
