import { Daemon } from '../ceph/daemon.js';
import { gatewayLoginOf } from '../ceph/keys.js';
import type { Launcher } from '../ceph/programs.js';
import { ClusterError } from '../cluster-error.js';
import type { NodeOptions } from '../config.js';
import { isPresent } from '../folder/drive-folder.js';
import type { DriveRecord } from '../folder/node-record.js';

type Role = 'monitor' | 'manager' | 'gateway';

export interface DaemonStatus {
  /** `monitor`, `manager`, `gateway`, or `drive-` and its number. */
  name: string;
  /** Null while it is down. */
  pid: number | null;
}

const COMMANDS: Record<Role, (nodeId: string) => string[]> = {
  monitor: (nodeId) => ['ceph-mon', '--id', nodeId],
  manager: (nodeId) => ['ceph-mgr', '--id', nodeId],
  gateway: (nodeId) => ['radosgw', '--name', gatewayLoginOf(nodeId)],
};

/** The daemons of one node. */
export class Daemons {
  readonly #roles = new Map<Role, Daemon>();
  readonly #drives = new Map<number, { daemon: Daemon; drive: DriveRecord }>();
  #isStopping = false;

  constructor(
    private readonly launcher: Launcher,
    private readonly nodeId: string,
    private readonly log: NonNullable<NodeOptions['log']>,
  ) {}

  has(role: Role): boolean {
    return this.#roles.has(role);
  }

  drive(id: number): Daemon | undefined {
    return this.#drives.get(id)?.daemon;
  }

  add(role: Role): void {
    this.#roles.set(role, this.#daemon(role, COMMANDS[role](this.nodeId)));
    this.keepUp();
  }

  /** True while it is down after ending unasked. */
  hasFailed(role: Role): boolean {
    const daemon = this.#roles.get(role);
    return daemon !== undefined && daemon.failures > 0 && daemon.pid === undefined;
  }

  async remove(role: Role): Promise<void> {
    await this.#roles.get(role)?.stop();
    this.#roles.delete(role);
  }

  addDrive(id: number, drive: DriveRecord): void {
    this.#drives.set(id, { daemon: this.#daemon(`drive-${id}`, ['ceph-osd', '--id', String(id)]), drive });
    this.keepUp();
  }

  async removeDrive(id: number): Promise<void> {
    await this.drive(id)?.stop();
    this.#drives.delete(id);
  }

  /** A drive whose folder has gone is left down until it is back. */
  keepUp(): void {
    if (this.#isStopping) return;
    for (const daemon of this.#roles.values()) daemon.keepUp();
    for (const { daemon, drive } of this.#drives.values()) {
      if (daemon.pid || isPresent(this.launcher.directory, drive)) daemon.keepUp();
    }
  }

  /** The drives that are running or about to, and have not just failed twice. */
  get usableDrives(): number {
    const usable = ({ daemon, drive }: { daemon: Daemon; drive: DriveRecord }): boolean =>
      daemon.failures < 2 && isPresent(this.launcher.directory, drive);
    return [...this.#drives.values()].filter(usable).length;
  }

  /** Throws if a daemon that the node cannot do without has ended twice in a row. */
  assertStarting(): void {
    const broken = [...this.#roles.values()].find(({ failures }) => failures >= 2);
    if (broken) {
      throw new ClusterError(
        'ClusterFailed',
        `The ${broken.name} does not start: ${broken.lastWords()}`,
        `See ${broken.logFile}`,
      );
    }
  }

  list(): DaemonStatus[] {
    return this.#all().map(({ name, pid = null }) => ({ name, pid }));
  }

  /** Clients first and the monitor last, so that each can say goodbye to the next. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    await this.#roles.get('gateway')?.stop();
    const [monitor, rest] = [this.#roles.get('monitor'), this.#all()];
    await Promise.all(rest.map((daemon) => daemon !== monitor && daemon.stop()));
    await monitor?.stop();
  }

  async kill(): Promise<void> {
    this.#isStopping = true;
    await Promise.all(this.#all().map((daemon) => daemon.stop('SIGKILL')));
  }

  #all(): Daemon[] {
    return [...this.#roles.values(), ...[...this.#drives.values()].map(({ daemon }) => daemon)];
  }

  #daemon(name: string, command: string[]): Daemon {
    return new Daemon(name, command, this.launcher, ({ logFile }, how) =>
      this.log('warn', 'A daemon ended, and will be started again', { daemon: name, how, logFile }),
    );
  }
}
