import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { ClusterError, codeOf } from '../cluster-error.js';

/** Below the ports that the kernel hands to outgoing connections, one of which could take it while the node is down. */
const FREE_PORTS = [20_000, 32_768] as const;
const TRIES = 50;

/** Gives the port once it has proved free, or some free port for 0. Ceph would fail later, and say less. */
export async function claimPort(address: string, port: number, setting: string): Promise<number> {
  for (let tries = 1; ; tries++) {
    const candidate = port || randomInt(...FREE_PORTS);
    const probe = createServer().listen(candidate, address);
    try {
      await once(probe, 'listening');
      await once(probe.close(), 'close');
      return candidate;
    } catch (error) {
      const code = codeOf(error);
      if (code === 'EADDRINUSE' && port === 0 && tries < TRIES) continue;
      if (code === 'EADDRNOTAVAIL') {
        throw new ClusterError('InvalidConfig', `${address} is not an address of this machine`, 'Give one that is');
      }
      const reason = code === 'EADDRINUSE' ? 'is in use' : `cannot be listened on (${code})`;
      throw new ClusterError(
        'ClusterFailed',
        `Port ${candidate} of ${address} ${reason}`,
        `Free it, or change ${setting}`,
      );
    }
  }
}
