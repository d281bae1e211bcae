import { Keyring } from './auth/index.js';
import { type ISmartStorageConfig, resolveConfig, type Settings } from './config.js';
import { type Description, urlOf } from './descriptor.js';
import { createHandler, OPERATION_NAMES, type ServerState } from './http/index.js';
import { runLifecycle } from './lifecycle/index.js';
import { type Certificate, Listener, Logs, Metrics, Sweeper } from './operator/index.js';
import { addBucket, findBucket, openStore, type Store } from './store/index.js';
import {
  Faults,
  importLegacyFolder,
  RequestLog,
  reset,
  restore,
  type Seed,
  type SeedResult,
  ServerClock,
  type Snapshot,
  seed,
  snapshot,
} from './testing/index.js';

const LOOPBACK_OF_WILDCARD: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

/** An S3 server in this process. SmartStorage says what each member does. */
export class EmbeddedServer {
  readonly faults: Faults = new Faults(OPERATION_NAMES);
  readonly requests: RequestLog = new RequestLog(OPERATION_NAMES);
  readonly clock: ServerClock;

  readonly #state: ServerState;
  readonly #logs: Logs;
  readonly #listener: Listener;
  readonly #sweeper: Sweeper;
  #certificate?: Certificate;
  #drained?: Promise<void>;
  #stopped?: Promise<void>;

  static async start(config: ISmartStorageConfig): Promise<EmbeddedServer> {
    const settings = resolveConfig(config);
    // Before the store, so that a mistyped path is found before `cleanSlate` deletes anything.
    const given = settings.ssl && (await (await import('./operator/tls/index.js')).readCertificate(settings.ssl));
    const logs = await Logs.open(settings);
    let storage: EmbeddedServer | undefined;
    try {
      storage = new EmbeddedServer(settings, await openStore(settings), logs);
      await storage.#start(given);
      return storage;
    } catch (error) {
      await storage?.stop();
      logs.close();
      throw error;
    }
  }

  private constructor(settings: Settings, store: Store, logs: Logs) {
    const { faults, requests } = this;
    const metrics = settings.metrics === false ? undefined : new Metrics(settings.storage);
    this.clock = settings.clock;
    this.#logs = logs;
    this.#state = {
      settings,
      store,
      keyring: new Keyring(settings.credentials),
      faults,
      requests,
      log: (level, message, fields) => logs.write(level, message, fields),
      onAnswered(answered) {
        metrics?.count(answered);
        logs.request(answered);
      },
    };
    this.#listener = new Listener({ settings, logs, metrics, handle: createHandler(this.#state) });
    this.#sweeper = new Sweeper(
      (signal) => runLifecycle(store, settings, signal),
      settings.multipart.cleanupIntervalMinutes * 60_000,
      (error) => logs.write('error', 'Lifecycle rules could not be applied', { error }),
    );
    ServerClock.afterAdvance(this.clock, () => this.#sweeper.run());
  }

  async #start(given: Certificate | undefined): Promise<void> {
    const { settings } = this.#state;
    await importLegacyFolder(this.#state);
    for (const name of settings.buckets) await this.createBucket(name);
    this.#certificate =
      given ?? (settings.ssl && (await (await import('./operator/tls/index.js')).selfSignedCertificate(settings)));
    await this.#listener.listen(this.#certificate);
    if (given && given.expiresAt < Date.now()) this.#logs.write('warn', 'The TLS certificate has expired');
    const { address, port } = this.#listener.address;
    const url = urlOf(await this.describe());
    this.#logs.write('info', 'S3 server listening', { url, address, port, httpPort: this.#listener.redirectPort });
    // A server that is restarted more often than the interval would otherwise never apply a rule.
    if (!settings.storage.inMemory) this.#sweeper.tick();
  }

  async describe(): Promise<Description> {
    const { address, port } = this.#listener.address;
    const host = LOOPBACK_OF_WILDCARD[address] ?? address;
    const { credentials, region } = this.#state.settings;
    return {
      endpoint: host.includes(':') ? `[${host}]` : host,
      port,
      useSsl: this.#certificate !== undefined,
      accessKey: credentials[0].accessKeyId,
      accessSecret: credentials[0].secretAccessKey,
      region,
      ...(this.#certificate?.madeByServer && { ca: this.#certificate.cert }),
      ...(this.#certificate?.file && { caFile: this.#certificate.file }),
    };
  }

  async createBucket(name: string): Promise<void> {
    const { settings, store, keyring } = this.#running(`create the bucket ${name}`);
    const bucket = { name, owner: keyring.firstAccount, region: settings.region, createdAt: settings.clock.now() };
    await store.transact((change) => {
      if (!findBucket(change, name)) addBucket(change, bucket);
    });
  }

  async seed(buckets: Seed): Promise<SeedResult> {
    return seed(this.#running('seed'), buckets);
  }

  async reset(): Promise<void> {
    await reset(this.#running('reset'));
  }

  async snapshot(): Promise<Snapshot> {
    return snapshot(this.#running('take a snapshot'));
  }

  async restore(taken: Snapshot): Promise<void> {
    await restore(this.#running('restore a snapshot'), taken);
  }

  drain(): Promise<void> {
    this.#drained ??= this.#stopped ?? this.#drain();
    return this.#drained;
  }

  stop(): Promise<void> {
    this.#stopped ??= Promise.all([this.#listener.close(), this.#sweeper.stop()])
      .then(() => this.#state.store.close())
      .finally(() => this.#logs.close());
    return this.#stopped;
  }

  async #drain(): Promise<void> {
    this.#logs.write('info', 'S3 server draining');
    this.faults.clear();
    const requests = await this.#listener.drain();
    if (requests > 0) this.#logs.write('warn', 'Cutting off what is unfinished at limits.drainTimeout', { requests });
    await this.stop();
  }

  #running(task: string): ServerState {
    if (this.#stopped) throw new Error(`Cannot ${task}: the S3 server has been stopped.`);
    return this.#state;
  }
}
