import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { CephClient } from '../ceph/ceph-client.js';
import { loginOf } from '../ceph/keys.js';
import type { Launcher } from '../ceph/programs.js';
import type { OsdDump, QuorumStatus } from '../ceph/reports.js';
import { applyTuning, DEFAULT_TUNING, tuningOf } from '../ceph/tuning.js';
import { ClusterError } from '../cluster-error.js';
import type { NodeOptions } from '../config.js';
import { isPresent } from '../folder/drive-folder.js';
import { gatewayUrl, type NodeRecord } from '../folder/node-record.js';
import { checkPlan, count, layoutOf, whyNotFormed } from '../layout/layout.js';
import { applyAccounts } from '../membership/accounts.js';
import { arrange, createPools } from '../membership/arrange.js';
import { dropExpiredTokens } from '../membership/join-token.js';
import { nextMonitors } from '../membership/next-monitors.js';
import { drivesPerNode, type Member, type Plan, type Registry, readRegistry, store } from '../membership/registry.js';
import { startedMembers } from '../membership/started-members.js';
import type { Daemons } from './daemons.js';
import { createBucket, isServing } from './gateway.js';
import { isInUse, type Ports } from './ports.js';
import { GATEWAY_PORT_SETTING, saveRecord } from './prepare-folder.js';
import { Provisioner } from './provision.js';

/** Why a node does not serve yet. `on` names what must come from outside, if anything must. */
export interface Waiting {
  reason: string;
  on?: 'nodes' | 'drives';
}

/**
 * Brings a node, a step at a time, to where its record and the cluster's say it should be. Nothing here depends on
 * what was done before, so the same steps make a cluster, resume one that was interrupted, and follow its changes.
 */
export class Keeper {
  /** Until then the node takes on no monitor, since a start that fails would take the majority with it. */
  hasStarted = false;
  readonly #provision: Provisioner;
  #hasSetOptions = false;
  #hasServed = false;

  constructor(
    private readonly options: NodeOptions,
    private readonly record: NodeRecord,
    private readonly launcher: Launcher,
    private readonly ceph: CephClient,
    private readonly daemons: Daemons,
    private readonly ports: Ports,
  ) {
    this.#provision = new Provisioner(launcher, ceph, record);
  }

  /** Resolves to undefined once the gateway has served. */
  async tend(): Promise<Waiting | undefined> {
    await this.#startMonitor();
    await this.#found();
    await this.#setOptions();
    await this.#startManager();
    const { osds } = await this.#startDrives();
    const [registry, quorum] = await Promise.all([this.#register(), this.ceph.ask<QuorumStatus>('quorum_status')]);
    const { plan, members } = registry as Registry & { plan: Plan };
    const isUp = (id: number): boolean => osds.some(({ osd, up }) => osd === id && up === 1);
    await this.#follow(registry, quorum, isUp);
    const founder = members.find(({ id }) => id === plan.founder) ?? members[0];
    const isLeader = (registry.formed ? quorum.quorum_leader_name : founder.id) === this.record.nodeId;
    if (quorum.quorum_leader_name === this.record.nodeId) await dropExpiredTokens(this.ceph, registry);

    const own = this.record.drives.filter(({ id = -1 }) => isUp(id)).length;
    const drivesWaiting = !this.#hasServed && own < this.daemons.usableDrives && { reason: 'the drives are starting' };
    const unformed = !registry.formed && whyNotFormed(plan, plan.nodes, drivesPerNode(members));
    if (unformed) return drivesWaiting || { reason: unformed, on: 'nodes' };
    const down = members.flatMap(({ drives }) => drives).filter(({ id }) => !isUp(id)).length;
    const downWaiting: Waiting = { reason: `${count(down, 'drive')} ${down === 1 ? 'is' : 'are'} down`, on: 'drives' };
    if (!registry.formed && down > 0) return drivesWaiting || downWaiting;
    if (isLeader) await this.#lead({ ...registry, members: startedMembers(members, osds) }, plan);
    if (!registry.formed) return { reason: 'the pools are being made' };
    if (!this.daemons.has('gateway')) {
      await this.#provision.gateway();
      this.daemons.add('gateway');
    }
    if (this.#hasServed) return undefined;
    if (drivesWaiting) return drivesWaiting;
    const hasKeys = isDeepStrictEqual(registry.keys?.wanted, registry.accounts?.applied);
    if (!hasKeys || !(await isServing(this.record))) {
      return down >= plan.parityShards ? downWaiting : { reason: 'the gateway is starting' };
    }
    for (const name of this.options.buckets ?? []) await createBucket(this.record, name);
    this.#hasServed = true;
    return undefined;
  }

  /** A gateway that was given any port, and found another program on it, gets a new one unless it has served. */
  async moveGatewayIfOusted(): Promise<void> {
    const { gateway } = this.record;
    if (this.#hasServed || this.options.gateway?.port !== 0 || !this.daemons.hasFailed('gateway')) return;
    if (!(await isInUse(gateway.address, gateway.port))) return;
    await this.daemons.remove('gateway');
    const taken = gateway.port;
    gateway.port = await this.ports.claim(gateway.address, 0, GATEWAY_PORT_SETTING);
    await this.#save();
    this.options.log?.('warn', "Another program took the gateway's port", { taken, url: gatewayUrl(this.record) });
  }

  async #startMonitor(): Promise<void> {
    if (this.record.founding && !this.#provision.hasMonitor) await this.#provision.firstMonitor();
    if (this.#provision.hasMonitor && !this.daemons.has('monitor')) this.daemons.add('monitor');
  }

  async #startManager(): Promise<void> {
    if (!this.daemons.has('monitor') || this.daemons.has('manager')) return;
    await this.#provision.manager();
    this.daemons.add('manager');
  }

  async #found(): Promise<void> {
    const { founding, erasure, nodeId, credential } = this.record;
    if (!founding) return;
    await this.#provision.firstCrushMap();
    // It reads the health of real disks, and would make a pool for that.
    await this.ceph.send('config set', {
      who: 'mgr',
      name: 'mgr/devicehealth/enable_monitoring',
      value: 'false',
      force: true,
    });
    await store(this.ceph, 'keys', { wanted: this.options.credentials ?? [credential] });
    await store(this.ceph, 'plan', { ...erasure, nodes: founding.nodes, founder: nodeId });
    delete this.record.founding;
    await this.#save();
  }

  /** Once for each start, what this node's configuration says of the whole cluster replaces what the cluster had. */
  async #setOptions(): Promise<void> {
    if (this.#hasSetOptions) return;
    const { tuning: current, keys, plan, formed } = await readRegistry(this.ceph);
    if (!plan) throw new ClusterError('ClusterFailed', 'The monitors have no record of the plan', 'Restore their data');
    const tuning = tuningOf(this.options, current ?? DEFAULT_TUNING);
    if (!isDeepStrictEqual(tuning, current)) {
      await applyTuning(this.ceph, tuning);
      await store(this.ceph, 'tuning', tuning);
    }
    const { credentials: wanted, nodes = plan.nodes } = this.options;
    if (wanted && !isDeepStrictEqual(wanted, keys?.wanted)) await store(this.ceph, 'keys', { wanted });
    if (!formed && nodes !== plan.nodes) {
      checkPlan(plan, nodes, this.record.drives.length);
      await store(this.ceph, 'plan', { ...plan, nodes });
    }
    this.#hasSetOptions = true;
  }

  async #startDrives(): Promise<OsdDump> {
    const fresh = this.record.drives.filter(({ id }) => id === undefined);
    // In turn, so that the numbers follow the order in which the drives were named.
    const ids: number[] = [];
    for (const drive of fresh) ids.push(await this.#provision.numberOf(drive));
    const made = await Promise.allSettled(
      fresh.map(async (drive, index) => {
        await this.#provision.drive(drive, ids[index]);
        drive.id = ids[index];
      }),
    );
    if (fresh.length > 0) await this.#save();
    for (const result of made) if (result.status === 'rejected') throw result.reason;

    const dump = await this.ceph.ask<OsdDump>('osd dump');
    for (const drive of [...this.record.drives]) {
      const id = drive.id as number;
      if (!dump.osds.some(({ uuid }) => uuid === drive.uuid)) {
        await this.daemons.removeDrive(id);
        this.record.drives.splice(this.record.drives.indexOf(drive), 1);
        await this.#save();
      } else if (!this.daemons.drive(id)) {
        if (!isPresent(this.launcher.directory, drive)) {
          this.options.log?.('warn', 'A drive is missing, and stays down until it is back', {
            drive: id,
            path: drive.path,
          });
        }
        await this.#provision.link(drive);
        this.daemons.addDrive(id, drive);
      }
    }
    return dump;
  }

  async #register(): Promise<Registry> {
    const { nodeId: id, address, drives } = this.record;
    const registry = await readRegistry(this.ceph);
    const known = registry.members.find((member) => member.id === id);
    const self: Member = {
      id,
      rank: known?.rank ?? Math.max(-1, ...registry.members.map(({ rank }) => rank)) + 1,
      address,
      url: gatewayUrl(this.record, 'elsewhere'),
      drives: drives.map((drive) => ({
        id: drive.id as number,
        path: resolve(this.launcher.directory, drive.path),
        sizeBytes: drive.sizeBytes,
      })),
    };
    if (isDeepStrictEqual(self, known)) return registry;
    await store(this.ceph, `members/${id}`, self);
    return readRegistry(this.ceph);
  }

  /** Takes on a monitor if it is this node's turn, and keeps what the next start will need before anyone answers. */
  async #follow(
    { members, keys }: Registry,
    { monmap }: QuorumStatus,
    isUp: (drive: number) => boolean,
  ): Promise<void> {
    const next = nextMonitors(
      members,
      monmap.mons.map(({ name }) => name),
      isUp,
    );
    if (this.hasStarted && !this.#provision.hasMonitor && next.includes(this.record.nodeId)) {
      await this.#provision.furtherMonitor();
      await this.#startMonitor();
    }
    const monitors = monmap.mons.map(({ public_addrs }) => public_addrs.addrvec[0].addr);
    const credential = keys?.wanted[0] ?? this.record.credential;
    if (isDeepStrictEqual([monitors, credential], [this.record.monitors, this.record.credential])) return;
    Object.assign(this.record, { monitors, credential });
    await this.#save();
  }

  /** What one node does for all. */
  async #lead({ members, formed, keys, accounts }: Registry, plan: Plan): Promise<void> {
    const layout = layoutOf(plan, drivesPerNode(members));
    if (!layout || !keys) return;
    await arrange(this.ceph, plan, members, layout);
    if (!formed) await createPools(this.ceph, plan, members, layout);
    if (!isDeepStrictEqual(keys.wanted, accounts?.applied)) {
      await applyAccounts(this.launcher, loginOf(this.record.nodeId), keys.wanted, accounts?.applied ?? []);
      await store(this.ceph, 'accounts', { applied: keys.wanted });
    }
    if (!formed) await store(this.ceph, 'formed', {});
  }

  #save(): Promise<void> {
    return saveRecord(this.launcher.directory, this.record);
  }
}
