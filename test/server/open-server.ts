import { EventEmitter, once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { devNull } from 'node:os';
import { buffer } from 'node:stream/consumers';
import { S3, type S3ClientConfig } from '@aws-sdk/client-s3';
import { type ISmartStorageConfig, SmartStorage } from '../../ts/server/index.js';
import { DiskBlobs } from '../../ts/server/store/disk/index.js';
import { type Blobs, MemoryBlobs } from '../../ts/server/store/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { eitherStorage } from './both-stores.js';
import { credentials, type SignOptions, sign } from './sign.js';

Object.assign(process.env, {
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
});
delete process.env.AWS_PROFILE;

export const Bucket = 'bucket';
export const MiB = 2 ** 20;
export const stranger = { accessKeyId: 'stranger', secretAccessKey: 'another secret' };

/**
 * The one way these tests get a server, with one bucket. It stops when the calling test ends. Unless `config` names a
 * storage, that test is then run a second time with its servers on disk: see both-stores.ts.
 */
export async function openServer(config: ISmartStorageConfig = {}) {
  const server = await SmartStorage.createAndStart({
    storage: config.storage ?? (await eitherStorage()),
    auth: { enabled: true, credentials: [credentials, { ...stranger, userId: 'stranger' }] },
    ...config,
    server: { port: 0, silent: true, ...config.server },
  });
  onScopeEnd(() => server.stop());
  await server.createBucket(Bucket);
  const { url, port, region } = await server.getStorageDescriptor();

  /** The SDK on its default settings, but for retries. */
  const connect = (options: S3ClientConfig = {}) => {
    const client = new S3({ endpoint: url, region, credentials: { ...credentials }, maxAttempts: 1, ...options });
    onScopeEnd(() => client.destroy());
    return client;
  };
  const s3 = connect();

  /** Begins a signed request whose path goes out exactly as given. */
  const begin = (method: string, path: string, options: SignOptions = {}) => {
    const signed = sign(method, path, { ...options, headers: { host: `127.0.0.1:${port}`, ...options.headers } });
    const headers = { ...signed.headers, ...options.unsignedHeaders };
    const outgoing = request({ host: '127.0.0.1', port, method, path, headers, agent: false });
    const response = once(outgoing, 'response').then(([message]) => message as IncomingMessage);
    return { outgoing, response, signed };
  };
  const send = async (method: string, path: string, options: SignOptions = {}) => {
    const { outgoing, response } = begin(method, path, options);
    outgoing.end(options.body === undefined ? undefined : Buffer.from(options.body));
    return reply(await response);
  };

  return {
    server,
    url,
    port,
    s3,
    connect,
    begin,
    send,
    put: (Key: string, Body: string | Buffer = Key) => s3.putObject({ Bucket, Key, Body }),
    text: async (Key: string) => (await s3.getObject({ Bucket, Key })).Body?.transformToString(),
    bytes: async (Key: string, Range?: string) =>
      Buffer.from((await (await s3.getObject({ Bucket, Key, Range })).Body?.transformToByteArray()) ?? []),
    keys: async () => (await s3.listObjectsV2({ Bucket })).Contents?.map((entry) => entry.Key) ?? [],
  };
}

/** Reads a response. `outcome` is its status, and its error code if it has one: `404 NoSuchKey`. */
export async function reply(message: IncomingMessage) {
  const text = (await buffer(message)).toString();
  const code = /^<\?xml.*\n<Error><Code>(\w+)</.exec(text)?.[1];
  return { outcome: [message.statusCode, code].join(' ').trim(), headers: message.headers, text };
}

/** The same for a call to the SDK. */
export function outcome(call: Promise<{ $metadata: { httpStatusCode?: number } }>) {
  return call.then(
    (result) => String(result.$metadata.httpStatusCode),
    (error) => `${error.$metadata?.httpStatusCode} ${error.name}`,
  );
}

/** Follows the large blobs that servers make and remove until the calling test ends. */
export function watchBlobs() {
  const live = new Set<string>();
  const events = new EventEmitter();
  for (const prototype of [MemoryBlobs.prototype, DiskBlobs.prototype] as Blobs[]) {
    const { create, remove } = prototype;
    prototype.create = function (...parameters) {
      const writer = create.apply(this, parameters);
      live.add(writer.id);
      events.emit('change');
      return writer;
    };
    prototype.remove = function (id) {
      remove.call(this, id);
      live.delete(id);
      events.emit('change');
    };
    onScopeEnd(() => Object.assign(prototype, { create, remove }));
  }
  return {
    count: () => live.size,
    async reach(count: number) {
      while (live.size !== count) await once(events, 'change');
    },
  };
}
