import { randomBytes, randomUUID } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { newKey } from '../ceph/keys.js';
import type { Launcher } from '../ceph/programs.js';
import { ClusterError } from '../cluster-error.js';
import type { NodeOptions } from '../config.js';
import { planDrives } from '../folder/drive-folder.js';
import { type NodeRecord, RECORD_FILE } from '../folder/node-record.js';
import { checkPlan, type Erasure } from '../layout/layout.js';
import { newCredential } from '../membership/accounts.js';
import { addressTowards, DEFAULT_MONITOR_PORT, enrol, resolveSeeds } from '../membership/enrol.js';
import { badToken, parseToken } from '../membership/join-token.js';
import type { Ports } from './ports.js';

const DEFAULT_GATEWAY_PORT = 3000;
/** What a start that was refused may have left. */
const LEFT_BY_US = ['drives', 'lost+found', `${RECORD_FILE}.part`];

/** The record of a node that starts a cluster, or joins one. Every check comes before anything is changed. */
export async function firstRecord(options: NodeOptions, launcher: Launcher, ports: Ports): Promise<NodeRecord> {
  await assertUnused(options);
  const identity = { nodeId: options.nodeId ?? `node-${randomBytes(3).toString('hex')}`, key: newKey() };
  return {
    ...identity,
    ...(await (options.joinToken === undefined ? found(options, ports) : join(options, identity, launcher, ports))),
  };
}

type Rest = Omit<NodeRecord, 'nodeId' | 'key'>;

async function found(options: NodeOptions, ports: Ports): Promise<Rest> {
  const { directory, nodes = 1, drives = {} } = options;
  if (options.seedNodes?.length) {
    const help = 'Set cluster.joinToken to what "s3cli cluster token" prints on a member. The first node has no seeds';
    throw new ClusterError(
      'InvalidConfig',
      'cluster.seedNodes says where to join, but a new node needs a token too',
      help,
    );
  }
  const erasure = { dataShards: options.erasure?.dataShards ?? 4, parityShards: options.erasure?.parityShards ?? 2 };
  const trialDrives = trialDrivesFor(erasure, nodes);
  checkPlan(erasure, nodes, drives.paths?.length ?? trialDrives);
  const place = await placeOf(options, ports, '127.0.0.1');
  return {
    clusterId: randomUUID(),
    ...place,
    monitors: [`${place.address}:${place.monitorPort}`],
    erasure,
    founding: { nodes },
    credential: options.credentials?.[0] ?? newCredential(),
    drives: await planDrives(directory, [], drives, trialDrives),
  };
}

async function join(
  options: NodeOptions,
  identity: { nodeId: string; key: string },
  launcher: Launcher,
  ports: Ports,
): Promise<Rest> {
  const token = parseToken(options.joinToken ?? '');
  if (token.expiresAt < Date.now())
    throw badToken(`The join token expired at ${new Date(token.expiresAt).toISOString()}`);
  const monitors = [...new Set([...(await resolveSeeds(options.seedNodes)), ...token.monitors])];
  const place = await placeOf(options, ports, await addressTowards(monitors));
  if (place.address.startsWith('127.') !== token.monitors[0].startsWith('127.')) {
    const problem = `Nodes at ${place.address} and ${token.monitors[0].split(':')[0]} could not reach each other`;
    throw new ClusterError('InvalidConfig', problem, 'Put all nodes on loopback, or none');
  }
  const plan = (trialDrives: number): Promise<Rest['drives']> =>
    planDrives(options.directory, [], options.drives ?? {}, trialDrives);
  const named = options.drives?.paths && (await plan(0));
  const joined = await enrol(launcher, { ...token, monitors }, identity, (theirs) =>
    assertSameErasure(options, theirs),
  );
  const erasure = { dataShards: joined.plan.dataShards, parityShards: joined.plan.parityShards };
  const drives = named ?? (await plan(erasure.parityShards));
  return { clusterId: token.clusterId, ...place, monitors, erasure, credential: joined.credential, drives };
}

/** A lone node gets spares to heal onto. One of several gets as many as it may hold shards. */
function trialDrivesFor({ dataShards, parityShards }: Erasure, nodes: number): number {
  return nodes === 1 ? dataShards + 2 * parityShards : parityShards;
}

async function placeOf(
  options: NodeOptions,
  ports: Ports,
  fallback: string,
): Promise<Pick<Rest, 'address' | 'monitorPort' | 'gateway'>> {
  const { address: listening = '127.0.0.1', port = DEFAULT_GATEWAY_PORT } = options.gateway ?? {};
  const isShareable = options.gateway?.address && listening !== '0.0.0.0' && !listening.includes(':');
  const address = options.address ?? (isShareable ? listening : fallback);
  const wanted = options.monitorPort ?? (port === 0 ? 0 : DEFAULT_MONITOR_PORT);
  if (wanted !== 0 && wanted === port) {
    throw new ClusterError('InvalidConfig', `server.port and cluster.monitorPort are both ${port}`, 'Change one');
  }
  return {
    address,
    monitorPort: await ports.claim(address, wanted, 'cluster.monitorPort (--monitor-port)'),
    gateway: { address: listening, port },
  };
}

export function assertSameErasure({ erasure = {} }: NodeOptions, actual: Erasure): void {
  const { dataShards = actual.dataShards, parityShards = actual.parityShards } = erasure;
  if (dataShards === actual.dataShards && parityShards === actual.parityShards) return;
  throw new ClusterError(
    'InvalidConfig',
    `The cluster is ${actual.dataShards}+${actual.parityShards} for good, and cluster.erasure says ${dataShards}+${parityShards}`,
    'Leave the setting out, or make another cluster and copy the data with "s3cli sync"',
  );
}

async function assertUnused({ directory, drives }: NodeOptions): Promise<void> {
  const isDrive = (name: string): boolean =>
    Boolean(drives?.paths?.some((path) => `${path}/`.startsWith(`${directory}/${name}/`)));
  const names = (await readdir(directory)).filter((name) => !LEFT_BY_US.includes(name) && !isDrive(name));
  if (names.length === 0) return;
  const [problem, help] = names.includes('.tstest-kit')
    ? ["holds the embedded server's data", 'Give the cluster another folder, and copy the objects with "s3cli sync"']
    : [`has files but no ${RECORD_FILE}`, `Give the cluster an empty folder, or restore ${RECORD_FILE}`];
  throw new ClusterError('InvalidConfig', `The folder ${directory} ${problem}`, help);
}
