import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Keyring } from './auth/index.js';
import { type ISmartStorageConfig, resolveConfig, type Settings } from './config.js';
import { createHandler, OPERATION_NAMES } from './http/index.js';
import { addBucket, findBucket, MemoryBlobs, MemoryCatalog, Store } from './store/index.js';
import { Faults, RequestLog } from './testing/index.js';

/** What an S3 client needs to reach the server. */
export interface IStorageDescriptor {
  /** The host alone, without scheme or port. */
  endpoint: string;
  port: number;
  useSsl: boolean;
  accessKey: string;
  accessSecret: string;
  region: string;
  /** Scheme, host and port: the `endpoint` of the AWS SDK. */
  url: string;
}

const LOOPBACK_OF_WILDCARD: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

/** Longer than clients keep an idle connection, so that they never reuse one as the server closes it. */
const KEEP_ALIVE_MS = 120_000;

/** An S3 server in this process. */
export class SmartStorage {
  /** Makes chosen requests fail. */
  readonly faults: Faults = new Faults(OPERATION_NAMES);
  /** What the server was asked. */
  readonly requests: RequestLog = new RequestLog(OPERATION_NAMES);

  readonly #settings: Settings;
  readonly #store: Store;
  readonly #keyring: Keyring;
  readonly #http: Server;
  #bound!: AddressInfo;
  #stopped?: Promise<void>;

  /** Resolves once the server listens. Rejects on a wrong configuration or a port that cannot be had. */
  static async createAndStart(config: ISmartStorageConfig = {}): Promise<SmartStorage> {
    const settings = resolveConfig(config);
    const storage = new SmartStorage(settings, new Store(new MemoryCatalog(), new MemoryBlobs()));
    await storage.#listen();
    if (!settings.silent) console.log(`S3 server listening on ${(await storage.getStorageDescriptor()).url}`);
    return storage;
  }

  private constructor(settings: Settings, store: Store) {
    this.#settings = settings;
    this.#store = store;
    this.#keyring = new Keyring(settings.credentials);
    const handle = createHandler({
      settings,
      store,
      keyring: this.#keyring,
      faults: this.faults,
      requests: this.requests,
    });
    // Node's own requestTimeout would cut off a large upload that is making progress.
    this.#http = createServer({ requestTimeout: 0, keepAliveTimeout: KEEP_ALIVE_MS, maxHeaderSize: 65_536 }, handle);
    this.#http.timeout = settings.limits.requestTimeout;
    this.#http.on('checkContinue', handle);
  }

  async #listen(): Promise<void> {
    const { port, address } = this.#settings;
    try {
      await new Promise<void>((resolve, reject) => this.#http.once('error', reject).listen(port, address, resolve));
    } catch (cause) {
      await this.#store.close();
      const { code, message } = cause as NodeJS.ErrnoException;
      const reason = code === 'EADDRINUSE' ? 'the port is in use; set server.port to 0 for a free one' : message;
      throw Object.assign(new Error(`Cannot start the S3 server on ${address}:${port}: ${reason}.`, { cause }), {
        code,
      });
    }
    this.#bound = this.#http.address() as AddressInfo;
  }

  /** The server's address and its first credential. */
  async getStorageDescriptor(): Promise<IStorageDescriptor> {
    const { address, port } = this.#bound;
    const host = LOOPBACK_OF_WILDCARD[address] ?? address;
    const endpoint = host.includes(':') ? `[${host}]` : host;
    const [{ accessKeyId, secretAccessKey }] = this.#settings.credentials;
    return {
      endpoint,
      port,
      useSsl: false,
      accessKey: accessKeyId,
      accessSecret: secretAccessKey,
      region: this.#settings.region,
      url: `http://${endpoint}:${port}`,
    };
  }

  /** Creates a bucket for the first credential's account, unless it exists. Rejects a name that S3 would refuse. */
  async createBucket(name: string): Promise<{ name: string }> {
    if (this.#stopped) throw new Error(`Cannot create the bucket ${name}: the S3 server has been stopped.`);
    const { region, clock } = this.#settings;
    const owner = this.#keyring.firstAccount;
    await this.#store.transact((change) => {
      if (!findBucket(change, name)) addBucket(change, { name, owner, region, createdAt: clock.now() });
    });
    return { name };
  }

  /** Closes every connection, idle or not, and frees the port. Calling it again does no harm. */
  stop(): Promise<void> {
    this.#stopped ??= new Promise<void>((resolve) => {
      this.#http.close(() => resolve());
      this.#http.closeAllConnections();
    }).then(() => this.#store.close());
    return this.#stopped;
  }
}
