import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:net';
import { ClusterError, codeOf } from '../cluster-error.js';
import { type PortRange, quietRange } from './port-range.js';

const TRIES = 50;
/** Some versions of Node pad a socket's name with zeros and others do not, so ours leave no room. */
const NAME_LENGTH = 108;

/**
 * The ports of one node. A daemon listens seconds after its port is chosen, and a later monitor perhaps never. So that
 * no node on this machine picks the port meanwhile, each is marked by an abstract socket, which ends with the process.
 */
export class Ports {
  readonly #marks: Server[] = [];

  constructor(private readonly range: PortRange = quietRange()) {}

  /** Gives the port once it has proved free, or some free port for 0. Ceph would fail later, and say less. */
  async claim(address: string, port: number, setting: string): Promise<number> {
    if (port === 0) return this.#pick(address, setting);
    const code = await whyNotFree(address, port);
    if (code) throw refusal(address, port, code, setting);
    await this.mark(port);
    return port;
  }

  /** False if a node has marked it already, which is no fault in a given port: the two may differ in their address. */
  async mark(port: number): Promise<boolean> {
    const path = `\0tstest-kit/port/${port}`.padEnd(NAME_LENGTH, '/');
    const mark = createServer((socket) => socket.destroy()).unref();
    try {
      await once(mark.listen({ path, exclusive: true }), 'listening');
    } catch (error) {
      // A sandbox may allow no such socket, and then the probe has to do alone.
      return codeOf(error) !== 'EADDRINUSE';
    }
    this.#marks.push(mark);
    return true;
  }

  release(): void {
    for (const mark of this.#marks.splice(0)) mark.close();
  }

  async #pick(address: string, setting: string): Promise<number> {
    for (let tries = 0; tries < TRIES; tries++) {
      const port = randomInt(...this.range);
      // Marked first, because the probe could take the port from a daemon that is just about to listen.
      if (!(await this.mark(port))) continue;
      const code = await whyNotFree(address, port);
      if (!code) return port;
      if (code !== 'EADDRINUSE') throw refusal(address, port, code, setting);
    }
    const problem = `No free port of ${address} was found from ${this.range[0]} to ${this.range[1] - 1}`;
    throw new ClusterError('ClusterFailed', problem, `Name one in ${setting}`);
  }
}

export async function isInUse(address: string, port: number): Promise<boolean> {
  return (await whyNotFree(address, port)) === 'EADDRINUSE';
}

/** The code of the error that listening there gives, if any. */
async function whyNotFree(address: string, port: number): Promise<string | undefined> {
  const probe = createServer((socket) => socket.destroy()).listen({ port, host: address, exclusive: true });
  try {
    await once(probe, 'listening');
    await once(probe.close(), 'close');
    return undefined;
  } catch (error) {
    return String(codeOf(error));
  }
}

function refusal(address: string, port: number, code: string, setting: string): ClusterError {
  if (code === 'EADDRNOTAVAIL') {
    return new ClusterError('InvalidConfig', `${address} is not an address of this machine`, 'Give one that is');
  }
  const reason = code === 'EADDRINUSE' ? 'is in use' : `cannot be listened on (${code})`;
  return new ClusterError('ClusterFailed', `Port ${port} of ${address} ${reason}`, `Free it, or change ${setting}`);
}
