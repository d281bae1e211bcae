import { Readable } from 'node:stream';
import type { ObjectStore } from '../storage/index.js';
import { type IPathDecriptor, keyOf } from './path-descriptor.js';
import type { SmartBucket } from './smart-bucket.js';

export class Bucket {
  constructor(
    public smartbucketRef: SmartBucket,
    public name: string,
    readonly store: ObjectStore,
  ) {}

  async fastPut(options: IPathDecriptor & { contents: string | Buffer; overwrite?: boolean }): Promise<void> {
    await this.store.put(keyOf(options), options.contents, options.overwrite ? {} : { ifNoneMatch: '*' });
  }

  async fastPutStream(options: {
    path: string;
    readableStream: Readable | ReadableStream;
    nativeMetadata?: Record<string, string>;
    overwrite?: boolean;
  }): Promise<void> {
    const ifNoneMatch = options.overwrite ? undefined : '*';
    await this.store.put(options.path, options.readableStream, { metadata: options.nativeMetadata, ifNoneMatch });
  }

  async fastGet(options: { path: string }): Promise<Buffer> {
    return Buffer.from((await (await this.store.get(options.path)).bytes()).buffer);
  }

  fastGetStream(options: { path: string }, type: 'webstream'): Promise<ReadableStream>;
  fastGetStream(options: { path: string }, type?: 'nodestream'): Promise<Readable>;
  async fastGetStream(options: { path: string }, type = 'nodestream'): Promise<ReadableStream | Readable> {
    const object = await this.store.get(options.path);
    return type === 'webstream' ? object.stream() : Readable.from(object, { objectMode: false });
  }

  async fastCopy(options: { sourcePath: string; destinationPath: string }): Promise<void> {
    await this.store.copy(options.sourcePath, options.destinationPath);
  }

  async fastMove(options: { sourcePath: string; destinationPath: string; overwrite?: boolean }): Promise<void> {
    await this.store.move(options.sourcePath, options.destinationPath, options.overwrite ? {} : { ifNoneMatch: '*' });
  }

  fastRemove(options: { path: string }): Promise<void> {
    return this.store.delete(options.path);
  }

  fastExists(options: { path: string }): Promise<boolean> {
    return this.store.exists(options.path);
  }
}
