import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect } from 'node:net';
import { CephClient, LoginRefused } from '../ceph/ceph-client.js';
import { ALL_RIGHTS, keyring, loginOf } from '../ceph/keys.js';
import type { Launcher } from '../ceph/programs.js';
import { ClusterError } from '../cluster-error.js';
import type { Credential } from '../config.js';
import { badToken, type JoinToken } from './join-token.js';
import { type Plan, readRegistry } from './registry.js';

export const DEFAULT_MONITOR_PORT = 3300;
const CONNECT_TIMEOUT = 5000;

/** Seeds as Ceph takes them: `ADDRESS:PORT`. */
export function resolveSeeds(seeds: string[] = []): Promise<string[]> {
  return Promise.all(
    seeds.map(async (seed) => {
      const [, host, port = DEFAULT_MONITOR_PORT] = /^([\w.-]+)(?::(\d{1,5}))?$/.exec(seed.trim()) ?? [];
      const found = host && Number(port) < 65_536 && (await lookup(host, { family: 4 }).catch(() => undefined));
      if (found) return `${found.address}:${port}`;
      const problem = `The seed node ${seed} is not an IPv4 address or a known host, with an optional port`;
      throw new ClusterError('InvalidConfig', problem, 'Write it as 192.168.1.11:3300');
    }),
  );
}

/** This machine's address on the way to the first monitor that answers. */
export async function addressTowards(monitors: string[]): Promise<string> {
  const sockets = monitors.map((monitor) => connect(Number(monitor.split(':')[1]), monitor.split(':')[0]));
  const signal = AbortSignal.timeout(CONNECT_TIMEOUT);
  try {
    return await Promise.any(
      sockets.map((socket) => once(socket, 'connect', { signal }).then(() => `${socket.localAddress}`)),
    );
  } catch {
    const help = monitors.every((monitor) => monitor.startsWith('127.'))
      ? 'Start that node. If it is on another machine, its cluster was made for one machine: make it with --address'
      : 'Start that node, and open its monitor port and ports 6800 to 7300 to this one';
    throw new ClusterError('ClusterUnreachable', `No monitor answers at ${monitors.join(' or ')}`, help);
  } finally {
    for (const socket of sockets) socket.on('error', () => {}).destroy();
  }
}

/** Trades the token for a login of the node's own, if `accept` does not throw on the cluster's plan. */
export async function enrol(
  launcher: Launcher,
  token: JoinToken,
  { nodeId, key }: { nodeId: string; key: string },
  accept: (plan: Plan) => void,
): Promise<{ plan: Plan; credential: Credential }> {
  const ceph = new CephClient(launcher, () => token);
  try {
    const { plan, keys, members } = await readRegistry(ceph);
    if (!plan || !keys) throw badToken("The token's cluster has no record of its plan");
    if (members.some(({ id }) => id.toLowerCase() === nodeId.toLowerCase())) {
      const help = `Choose another cluster.nodeId, or run "s3cli cluster forget ${nodeId}" if that node is gone for good`;
      throw new ClusterError('InvalidConfig', `The cluster already has a node named ${nodeId}`, help);
    }
    accept(plan);
    await ceph.send('auth import', {}, { input: keyring(loginOf(nodeId), key, ALL_RIGHTS) });
    return { plan, credential: keys.wanted[0] };
  } catch (error) {
    throw error instanceof LoginRefused ? badToken('The cluster does not accept the join token') : error;
  } finally {
    ceph.close();
  }
}
