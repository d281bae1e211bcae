import { randomBytes } from 'node:crypto';
import type { CephClient, Login } from '../ceph/ceph-client.js';
import { ALL_RIGHTS, keyring, newKey } from '../ceph/keys.js';
import { ClusterError } from '../cluster-error.js';
import type { NodeRecord } from '../folder/node-record.js';
import { VERSION } from '../folder/versioned.js';
import { type Registry, remove, store } from './registry.js';

/** A login of its own, which the cluster deletes when it expires. Until then it can do all that a node can. */
export interface JoinToken extends Login {
  clusterId: string;
  expiresAt: number;
}

export const DEFAULT_TOKEN_LIFE = 3_600_000;
const MAX_TOKEN_LIFE = 7 * 86_400_000;
const MAX_LENGTH = 4096;

export async function issueToken(ceph: CephClient, { clusterId, monitors }: NodeRecord, life: number): Promise<string> {
  if (!(life >= 1000 && life <= MAX_TOKEN_LIFE)) {
    throw new ClusterError('InvalidConfig', 'A join token lasts from 1 second to 7 days', 'Ask for a time between');
  }
  const [name, key, expiresAt] = [`client.join.${randomBytes(6).toString('hex')}`, newKey(), Date.now() + life];
  await store(ceph, `tokens/${name}`, { name, expiresAt });
  await ceph.send('auth import', {}, { input: keyring(name, key, ALL_RIGHTS) });
  return formatToken({ clusterId, monitors, name, key, expiresAt });
}

export async function dropExpiredTokens(ceph: CephClient, { tokens }: Registry): Promise<void> {
  for (const { name } of tokens.filter(({ expiresAt }) => expiresAt < Date.now())) {
    await ceph.send('auth rm', { entity: name });
    await remove(ceph, `tokens/${name}`);
  }
}

export function formatToken(token: JoinToken): string {
  return `s3join${VERSION}.${Buffer.from(JSON.stringify(token)).toString('base64url')}`;
}

/** Takes a token as it is pasted or saved: with white space around it, or broken over lines. */
export function parseToken(text: string): JoinToken {
  const [, version, body] = /^s3join(\d+)\.([\w-]+)$/.exec(text.slice(0, MAX_LENGTH).replace(/\s/g, '')) ?? [];
  if (Number(version) > VERSION) {
    throw new ClusterError('NewerFormat', 'A newer tstest-kit made the join token', 'Upgrade tstest-kit on this node');
  }
  try {
    const { clusterId, monitors, name, key, expiresAt }: JoinToken = JSON.parse(
      Buffer.from(body, 'base64url').toString(),
    );
    // These end up in ceph.conf.
    const isSound =
      text.length <= MAX_LENGTH &&
      /^[\da-f-]{36}$/.test(clusterId) &&
      /^client\.join\.\w+$/.test(name) &&
      /^[\w+/]+=*$/.test(key) &&
      Number.isFinite(expiresAt) &&
      monitors.length > 0 &&
      monitors.every((address) => /^[\d.]+:\d+$/.test(address));
    if (isSound) return { clusterId, monitors, name, key, expiresAt };
  } catch {
    // The parser's message would quote the token.
  }
  throw badToken('The join token is damaged, or is not one');
}

export function badToken(problem: string): ClusterError {
  return new ClusterError('InvalidToken', problem, 'Get a new one with "s3cli cluster token" on a running node');
}
