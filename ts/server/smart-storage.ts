import type { IClusterStatus } from '../cluster/index.js';
import type { ClusterServer } from './cluster/index.js';
import type { ISmartStorageConfig } from './config.js';
import { type IStorageDescriptor, urlOf } from './descriptor.js';
import { EmbeddedServer } from './embedded-server.js';
import type { Faults, RequestLog, Seed, SeedResult, ServerClock, Snapshot } from './testing/index.js';

/** Loads the cluster's code, which the embedded server never needs. */
export async function startClusterServer(config: ISmartStorageConfig, signal?: AbortSignal): Promise<ClusterServer> {
  return (await import('./cluster/index.js')).ClusterServer.start(config, signal);
}

/** An S3 server in this process or, with `cluster`, one node of a cluster whose daemons this process supervises. */
export class SmartStorage {
  readonly #server: EmbeddedServer | ClusterServer;

  /**
   * Resolves once the server listens, or once a node has only other nodes to wait for. Rejects on a folder or port
   * that cannot be had, and on a wrong configuration, for which the error's `code` is `InvalidConfig`.
   */
  static async createAndStart(config: ISmartStorageConfig = {}): Promise<SmartStorage> {
    const isCluster = config?.cluster !== undefined && config.cluster?.enabled !== false;
    return new SmartStorage(await (isCluster ? startClusterServer(config) : EmbeddedServer.start(config)));
  }

  private constructor(server: EmbeddedServer | ClusterServer) {
    this.#server = server;
  }

  /** Makes chosen requests fail. */
  get faults(): Faults {
    return this.#embedded('faults').faults;
  }

  /** What the server was asked. */
  get requests(): RequestLog {
    return this.#embedded('requests').requests;
  }

  /** The server's time, which a test can advance. */
  get clock(): ServerClock {
    return this.#embedded('clock').clock;
  }

  /** The server's address and its first credential. `url` follows an overridden `endpoint`, `port` or `useSsl`. */
  async getStorageDescriptor<T extends Partial<IStorageDescriptor> & object = object>(
    overrides?: T,
  ): Promise<IStorageDescriptor & T> {
    const given = Object.fromEntries(Object.entries(overrides ?? {}).filter(([, value]) => value !== undefined)) as T;
    const descriptor = { ...(await this.#server.describe()), ...given };
    return { url: urlOf(descriptor), ...descriptor };
  }

  /** Creates a bucket for the first credential's account, unless it exists. Rejects a name that S3 would refuse. */
  async createBucket(name: string): Promise<{ name: string }> {
    await this.#server.createBucket(name);
    return { name };
  }

  /** Writes objects, or a folder's files, straight into buckets, and creates those that are missing. */
  async seed(buckets: Seed): Promise<SeedResult> {
    return this.#embedded('seed()').seed(buckets);
  }

  /** Leaves only the configured buckets, empty; no fault rules; an empty request log; and the clock as at the start. */
  async reset(): Promise<void> {
    await this.#embedded('reset()').reset();
  }

  /** Remembers the buckets with all that is in them, and how far the clock was advanced. */
  async snapshot(): Promise<Snapshot> {
    return this.#embedded('snapshot()').snapshot();
  }

  /** Goes back to a snapshot of this server. Fault rules and the request log stay as they are. */
  async restore(taken: Snapshot): Promise<void> {
    await this.#embedded('restore()').restore(taken);
  }

  /** Nodes, drives, capacity and healing. It resolves within seconds, also when the other nodes cannot be reached. */
  async clusterStatus(): Promise<IClusterStatus> {
    return this.#cluster('clusterStatus()').node.status();
  }

  /** A secret with which any number of nodes can join until it expires, by default in an hour. */
  async joinToken({ expiresInMs }: { expiresInMs?: number } = {}): Promise<string> {
    return this.#cluster('joinToken()').node.joinToken(expiresInMs);
  }

  /** Refuses new requests, lets those in flight finish for up to `limits.drainTimeout`, and then stops. */
  drain(): Promise<void> {
    return this.#server instanceof EmbeddedServer ? this.#server.drain() : this.#server.stop();
  }

  /** Closes every connection, idle or not, and frees the port and the folder. Calling it again does no harm. */
  stop(): Promise<void> {
    return this.#server.stop();
  }

  #embedded(member: string): EmbeddedServer {
    if (this.#server instanceof EmbeddedServer) return this.#server;
    throw new Error(`A cluster has no ${member}, because Ceph answers its requests. Use the embedded server for that.`);
  }

  #cluster(member: string): ClusterServer {
    if (!(this.#server instanceof EmbeddedServer)) return this.#server;
    throw new Error(`${member} needs a cluster, and this server was started without cluster.enabled.`);
  }
}
