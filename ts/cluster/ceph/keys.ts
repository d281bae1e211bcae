import { randomBytes } from 'node:crypto';

/** A cephx key as Ceph writes it: the cipher (1 is AES), a creation time that nothing reads, a length and the secret. */
export function newKey(): string {
  const header = Buffer.alloc(12);
  header.writeUInt16LE(1, 0);
  header.writeUInt16LE(16, 10);
  return Buffer.concat([header, randomBytes(16)]).toString('base64');
}

export const ALL_RIGHTS = { mon: 'allow *', mgr: 'allow *', osd: 'allow *' };

export function keyring(name: string, key: string, rights: Record<string, string> = {}): string {
  const caps = Object.entries(rights).map(([service, allowed]) => `caps ${service} = "${allowed}"\n`);
  return `[${name}]\nkey = ${key}\n${caps.join('')}`;
}

/** Who a node is to Ceph. */
export const loginOf = (nodeId: string): string => `client.node.${nodeId}`;
export const gatewayLoginOf = (nodeId: string): string => `client.rgw.${nodeId}`;
