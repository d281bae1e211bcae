import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import type { Socket } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { errorCode } from '../error-code.js';
import { removeIfThere } from './new-file.js';

// A journal's owner listens on a local socket for as long as it works. The kernel closes that when the process or
// thread ends, so the answer is right after a reboot, for a stopped process, for a reused process id, and between
// containers that share the folder. No data is ever sent or read.

export interface IOwner {
  id: string;
  release(): Promise<void>;
}

/** A socket's path has 104 bytes on macOS and 108 on Linux. */
const MAX_ADDRESS_BYTES = 100;
const NOBODY_THERE = new Set(['ENOENT', 'ECONNREFUSED']);
/** Linux's numbers for NFS, SMB, CIFS, SMB2, Ceph, AFS and Lustre. A socket does not reach across these. */
const NETWORK_FILE_SYSTEMS = new Set([0x6969, 0x517b, 0xff534d42, 0xfe534d42, 0xc36400, 0x5346414f, 0xbd00bd0]);

function hostMark(): string {
  return createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
}

export function socketPath(directory: string, id: string): string {
  return join(directory, `${id}.sock`);
}

async function atAddress<T>(directory: string, id: string, use: (address: string) => Promise<T>): Promise<T> {
  if (process.platform === 'win32') return use(`\\\\.\\pipe\\tstest-kit-${id}`);
  const path = socketPath(await fs.realpath(directory), id);
  if (Buffer.byteLength(path) <= MAX_ADDRESS_BYTES) return use(path);
  if (process.platform !== 'linux') return use(`/tmp/tstest-kit-${id}.sock`);
  const folder = await fs.open(directory, 'r');
  try {
    return await use(socketPath(`/proc/self/fd/${folder.fd}`, id));
  } finally {
    await folder.close().catch(() => {});
  }
}

export async function becomeOwner(directory: string): Promise<IOwner> {
  const { createServer } = await import('node:net');
  const id = hostMark() + randomBytes(6).toString('hex');
  const waiting = new Set<Socket>();
  const server = createServer((socket) => waiting.add(socket.on('error', () => {})));
  // Without `exclusive`, a cluster worker's socket would belong to the primary process.
  await atAddress(directory, id, (path) => once(server.listen({ path, exclusive: true }), 'listening'));
  server.on('error', () => {});
  return {
    id,
    async release() {
      server.close();
      for (const socket of waiting) socket.destroy();
      await removeIfThere(socketPath(directory, id)).catch(() => {});
    },
  };
}

/**
 * Whether an owner is gone for certain. In doubt it is not. With `wait`, this returns only when a live owner has let
 * go, and then says 'waited'.
 */
export async function askOwner(directory: string, id: string, wait = false): Promise<'gone' | 'alive' | 'waited'> {
  if (process.platform === 'linux' && !id.startsWith(hostMark())) {
    if (NETWORK_FILE_SYSTEMS.has((await fs.statfs(directory)).type)) return 'alive';
  }
  const { connect } = await import('node:net');
  return atAddress(directory, id, (path) => {
    return new Promise<'gone' | 'alive' | 'waited'>((resolve) => {
      const socket = connect({ path });
      socket.on('error', (error) => {
        const code = errorCode(error) ?? '';
        resolve(NOBODY_THERE.has(code) ? 'gone' : wait && code === 'ECONNRESET' ? 'waited' : 'alive');
      });
      socket.on('connect', () => (wait ? socket.resume() : socket.destroy()));
      socket.on('close', () => resolve(wait ? 'waited' : 'alive'));
    });
  });
}
