import { closeSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { formatDuration } from '../text/index.js';
import { CephClient } from './ceph/ceph-client.js';
import { loginOf } from './ceph/keys.js';
import { cephProblem, Launcher } from './ceph/programs.js';
import { now, pause } from './ceph/time.js';
import { ClusterError, codeOf, messageOf } from './cluster-error.js';
import type { Credential, NodeOptions } from './config.js';
import { warningsAbout } from './folder/drive-folder.js';
import { lockFolder } from './folder/lock-folder.js';
import { gatewayUrl, type NodeRecord } from './folder/node-record.js';
import { checkCredentials } from './membership/accounts.js';
import { forget } from './membership/forget.js';
import { DEFAULT_TOKEN_LIFE, issueToken } from './membership/join-token.js';
import { type Controls, listenForControls } from './node/control.js';
import { Daemons } from './node/daemons.js';
import { createBucket } from './node/gateway.js';
import { Keeper, type Waiting } from './node/keeper.js';
import { Ports } from './node/ports.js';
import { CERTIFICATE_FILE, CREDENTIALS_FILE, prepareFolder } from './node/prepare-folder.js';
import { type ScrubReport, scrub } from './node/scrub.js';
import { readReports } from './status/read-reports.js';
import type { IClusterStatus } from './status/status-shape.js';
import { summarise, unanswered } from './status/summarise.js';

/** How a client reaches a node. */
export interface Gateway {
  url: string;
  credential: Credential;
  /** Holds `credential`, as an AWS credentials file. */
  credentialsFile: string;
  /** The certificate to trust, and its file, if the node made its own. */
  ca?: string;
  caFile?: string;
}

const [STARTING_PACE, RUNNING_PACE, DAEMON_PACE] = [250, 2000, 500];
/** A start that has not come a step further for this long has failed. */
const PATIENCE = 180_000;
/** How long drives elsewhere get to come up, before a start resolves without them. */
const WAIT_FOR_DRIVES = 15_000;

/** One machine's share of a cluster: Ceph's daemons, laid out in a folder, as children of this process. */
export class ClusterNode implements Controls {
  /** Resolves when the node has stopped, whoever asked for that. */
  readonly ended: Promise<void>;
  readonly #options: NodeOptions;
  readonly #record: NodeRecord;
  readonly #launcher: Launcher;
  readonly #lock: number;
  readonly #ports: Ports;
  readonly #ceph: CephClient;
  readonly #daemons: Daemons;
  readonly #keeper: Keeper;
  readonly #stopping = new AbortController();
  #waiting: Waiting | undefined = { reason: 'the monitor is starting' };
  #loops: Promise<unknown> = Promise.resolve();
  #stopListening?: () => void;
  #stopped?: Promise<void>;
  #markEnded: () => void = () => {};

  /**
   * Resolves once the gateway serves, or once all that is left is to wait for other nodes: the status tells which.
   * If it rejects, no daemon is left, and the next start goes on from where this one ended.
   */
  static async start(given: NodeOptions): Promise<ClusterNode> {
    const options = { ...given, credentials: given.credentials && checkCredentials(given.credentials) };
    const { directory, signal } = options;
    const problem = cephProblem();
    if (problem) throw problem;
    await mkdir(directory, { recursive: true }).catch((error: unknown) => {
      const help = 'Name one that this user may write to';
      throw new ClusterError('InvalidConfig', `The folder ${directory} cannot be made (${codeOf(error)})`, help);
    });
    // The daemons of a node that was just killed take a moment to go.
    const lock = await lockFolder(directory, 2);
    if (lock === undefined) {
      throw new ClusterError(
        'NodeRunning',
        `A node is already running in ${directory}`,
        'Stop it with "s3cli cluster down"',
      );
    }
    const launcher = new Launcher(directory, lock);
    const ports = new Ports();
    let node: ClusterNode | undefined;
    const giveUp = (): void => void (node?.kill() ?? launcher.close());
    signal?.addEventListener('abort', giveUp);
    try {
      node = new ClusterNode(options, await prepareFolder(options, launcher, ports), launcher, lock, ports);
      signal?.throwIfAborted();
      await node.#start();
      return node;
    } catch (error) {
      await (node?.kill() ?? launcher.close().then(() => closeSync(lock)));
      ports.release();
      throw signal?.aborted ? signal.reason : error;
    } finally {
      signal?.removeEventListener('abort', giveUp);
    }
  }

  private constructor(options: NodeOptions, record: NodeRecord, launcher: Launcher, lock: number, ports: Ports) {
    this.#options = options;
    this.#record = record;
    this.#launcher = launcher;
    this.#lock = lock;
    this.#ports = ports;
    this.#ceph = new CephClient(launcher, () => ({ ...record, name: loginOf(record.nodeId) }));
    this.#daemons = new Daemons(launcher, record.nodeId, (...line) => options.log?.(...line));
    this.#keeper = new Keeper(options, record, launcher, this.#ceph, this.#daemons, ports);
    this.ended = new Promise((done) => (this.#markEnded = done));
  }

  get id(): string {
    return this.#record.nodeId;
  }

  /** Why the gateway has not begun to serve, or undefined once it has. */
  get waitingFor(): string | undefined {
    return this.#waiting?.reason;
  }

  async gateway(): Promise<Gateway> {
    const { directory } = this.#options;
    const { credential, gateway } = this.#record;
    const caFile = gateway.tls === 'self-signed' ? join(directory, CERTIFICATE_FILE) : undefined;
    const trust = caFile && { caFile, ca: await readFile(caFile, 'utf8') };
    return { url: gatewayUrl(this.#record), credential, credentialsFile: join(directory, CREDENTIALS_FILE), ...trust };
  }

  async createBucket(name: string): Promise<void> {
    await createBucket(this.#running(), name);
  }

  async status(): Promise<IClusterStatus> {
    const { clusterId, nodeId, erasure, drives } = this.#running();
    const [reports, warnings] = await Promise.all([
      readReports(this.#ceph),
      warningsAbout(this.#options.directory, drives),
    ]);
    const daemons = this.#daemons.list();
    const isGatewayDown = daemons.some(({ name, pid }) => name === 'gateway' && pid === null);
    const waiting = this.waitingFor ?? (isGatewayDown ? 'its gateway has ended' : undefined);
    const { state, summary, ...rest } =
      reports instanceof ClusterError ? unanswered(reports.problem) : summarise(reports, waiting);
    const { dataShards, parityShards } = erasure;
    return {
      state,
      summary,
      clusterId,
      nodeId,
      erasure: { dataShards, parityShards, writeQuorum: dataShards + 1, overhead: parityShards / dataShards },
      ...rest,
      warnings: [...warnings, ...rest.warnings],
      daemons,
    };
  }

  async joinToken(lifeMs = DEFAULT_TOKEN_LIFE): Promise<string> {
    return issueToken(this.#ceph, this.#running(), lifeMs);
  }

  async scrub(): Promise<ScrubReport> {
    this.#running();
    return scrub(this.#ceph, this.#stopping.signal);
  }

  async forget(what: string): Promise<void> {
    await forget(this.#ceph, this.#running().nodeId, what);
  }

  /** Gives up this node's monitor for good, so that the others' majority no longer counts it. */
  async resign(): Promise<void> {
    const { nodeId, monitors } = this.#running();
    if (monitors.length === 1 || !this.#daemons.has('monitor')) return;
    await this.#ceph.send('mon rm', { name: nodeId }, { timeout: 5000 });
  }

  /** Ends a drive's daemon as a crash would, and keeps it down. False if the drive is not this node's. */
  async killDrive(id: number): Promise<boolean> {
    const daemon = this.#daemons.drive(id);
    await daemon?.stop('SIGKILL');
    return daemon !== undefined;
  }

  restartDrive(id: number): boolean {
    const daemon = this.#daemons.drive(id);
    if (daemon) daemon.isHeld = false;
    return daemon !== undefined;
  }

  /** Keeps the data. Resolves once every daemon is gone and the folder is free. */
  stop(): Promise<void> {
    this.#stopped ??= this.#end(this.#daemons.stop());
    return this.#stopped;
  }

  /** As a power cut would. */
  kill(): Promise<void> {
    const killed = this.#daemons.kill();
    this.#stopped ??= this.#end(killed);
    return this.#stopped;
  }

  async #start(): Promise<void> {
    this.#stopListening = await listenForControls(this.#lock, this);
    const supervising = this.#every(DAEMON_PACE, () => this.#daemons.keepUp());
    const starting = this.#bringUp();
    this.#loops = Promise.allSettled([supervising, starting]);
    await starting;
    this.#keeper.hasStarted = true;
    this.#loops = Promise.all([supervising, this.#every(RUNNING_PACE, () => this.#tend())]);
  }

  async #bringUp(): Promise<void> {
    let [reason, since] = ['', now()];
    for (;;) {
      await this.#tend();
      this.#running();
      if (!this.#waiting) return;
      this.#daemons.assertStarting();
      if (this.#waiting.reason !== reason) [reason, since] = [this.#waiting.reason, now()];
      const { on } = this.#waiting;
      if (on === 'nodes' || (on === 'drives' && now() - since > WAIT_FOR_DRIVES)) return;
      if (now() - since > PATIENCE) {
        const help = `Ceph's logs are in ${join(this.#options.directory, 'logs')}`;
        throw new ClusterError('ClusterFailed', `After ${formatDuration(PATIENCE)}, still ${reason}`, help);
      }
      await pause(STARTING_PACE, this.#stopping.signal);
    }
  }

  async #tend(): Promise<void> {
    const before = this.#waiting;
    this.#waiting = await this.#keeper.tend().catch((error: unknown): Waiting | undefined => {
      if (codeOf(error) !== 'ClusterUnreachable') throw error;
      const { monitors, address, monitorPort } = this.#record;
      const isOnlyMonitor = monitors.every((monitor) => monitor === `${address}:${monitorPort}`);
      const reason = 'no majority of the monitors answers';
      return before && (isOnlyMonitor ? { reason: 'the monitor is starting' } : { reason, on: 'nodes' });
    });
    await this.#keeper.moveGatewayIfOusted();
    if (this.#waiting?.reason === before?.reason) return;
    if (this.#waiting) this.#options.log?.('info', `Waiting: ${this.#waiting.reason}`);
    else this.#options.log?.('info', 'Cluster node serving', { node: this.id, url: gatewayUrl(this.#record) });
  }

  /** A failure is logged once, however often it comes in a row, and the work is tried again. */
  async #every(pace: number, work: () => unknown): Promise<void> {
    const { signal } = this.#stopping;
    let last: string | undefined;
    for (await pause(pace, signal); !signal.aborted; await pause(pace, signal)) {
      try {
        await work();
        last = undefined;
      } catch (error) {
        if (!signal.aborted && messageOf(error) !== last) this.#options.log?.('error', messageOf(error));
        last = messageOf(error);
      }
    }
  }

  async #end(daemons: Promise<void>): Promise<void> {
    this.#stopping.abort();
    await daemons;
    await this.#launcher.close();
    await this.#loops;
    this.#stopListening?.();
    this.#ports.release();
    closeSync(this.#lock);
    this.#markEnded();
  }

  #running(): NodeRecord {
    if (!this.#stopping.signal.aborted) return this.#record;
    throw new ClusterError('NodeStopped', 'The node has been stopped', 'Start it again');
  }
}
