import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf } from '../cluster-error.js';
import type { Credential } from '../config.js';
import type { Erasure } from '../layout/layout.js';
import { readVersioned, writeVersioned } from './versioned.js';
import { writePrivate } from './write-private.js';

export const RECORD_FILE = 'cluster.json';

/** Beside the record, all that a node puts in its folder. */
export const OWN_ENTRIES = [
  'ceph.conf',
  'keyring',
  'credentials',
  'control',
  'logs',
  'osd',
  'gateway',
  'manager',
  'monitor',
  'scratch',
];

export interface DriveRecord {
  /** The user's folder. One inside the node's folder is relative to that, so the two can move together. */
  path: string;
  uuid: string;
  key: string;
  sizeBytes: number;
  /** Ceph's number for it. Absent until the backing file is ready, and so while it cannot hold data. */
  id?: number;
}

/** All that a node needs to start again with no settings given and no other node up. */
export interface NodeRecord {
  clusterId: string;
  nodeId: string;
  /** Its cephx key. */
  key: string;
  address: string;
  monitorPort: number;
  /** `HOST:PORT` of the monitors last known. */
  monitors: string[];
  /** `tls` says whose certificate is in gateway/tls.pem. */
  gateway: { address: string; port: number; tls?: 'given' | 'self-signed'; maxObjectSize?: number };
  erasure: Erasure;
  /** Only on the node that starts the cluster, until its monitor holds the plan. */
  founding?: { nodes: number };
  /** The first of the cluster's S3 keys. */
  credential: Credential;
  drives: DriveRecord[];
}

const isWhole = (record: NodeRecord): unknown =>
  [record.clusterId, record.nodeId, record.key, record.address, record.gateway.address, ...record.monitors]
    .concat(record.credential.accessKeyId, record.credential.secretAccessKey)
    .concat(record.drives.flatMap(({ path, uuid, key }) => [path, uuid, key]))
    .every((text) => typeof text === 'string') &&
  [record.monitorPort, record.gateway.port, record.erasure.dataShards, record.erasure.parityShards]
    .concat(record.drives.flatMap(({ id = 0, sizeBytes }) => [id, sizeBytes]))
    .every(Number.isInteger);

/** Undefined where no node has been started. */
export async function readNodeRecord(directory: string): Promise<NodeRecord | undefined> {
  const path = join(directory, RECORD_FILE);
  try {
    return readVersioned(await readFile(path), path, isWhole);
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export function writeNodeRecord(directory: string, record: NodeRecord): Promise<void> {
  return writePrivate(join(directory, RECORD_FILE), writeVersioned(record));
}

export function gatewayUrl({ gateway, address }: NodeRecord, from: 'here' | 'elsewhere' = 'here'): string {
  const isWildcard = ['0.0.0.0', '::'].includes(gateway.address);
  const host = !isWildcard ? gateway.address : from === 'here' ? '127.0.0.1' : address;
  return `http${gateway.tls ? 's' : ''}://${host.includes(':') ? `[${host}]` : host}:${gateway.port}`;
}
