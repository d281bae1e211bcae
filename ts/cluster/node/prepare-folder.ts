import { chmod, mkdir } from 'node:fs/promises';
import { isIPv4 } from 'node:net';
import { join } from 'node:path';
import { cephConf } from '../ceph/ceph-conf.js';
import { keyring, loginOf } from '../ceph/keys.js';
import type { Launcher } from '../ceph/programs.js';
import { DEFAULT_TUNING, tuningOf } from '../ceph/tuning.js';
import { ClusterError } from '../cluster-error.js';
import type { NodeOptions } from '../config.js';
import { planDrives } from '../folder/drive-folder.js';
import { type NodeRecord, readNodeRecord, writeNodeRecord } from '../folder/node-record.js';
import { writePrivate } from '../folder/write-private.js';
import { resolveSeeds } from '../membership/enrol.js';
import { badToken, parseToken } from '../membership/join-token.js';
import { assertSameErasure, firstRecord } from './first-record.js';
import type { Ports } from './ports.js';

export const CREDENTIALS_FILE = 'credentials';
export const CERTIFICATE_FILE = 'gateway/cert.pem';
export const GATEWAY_PORT_SETTING = 'server.port (--port)';

/** Reads or makes the record of a locked folder, lays the options over it, and writes the files that follow from it. */
export async function prepareFolder(options: NodeOptions, launcher: Launcher, ports: Ports): Promise<NodeRecord> {
  const { directory, gateway = {} } = options;
  checkNames(options);
  const kept = await readNodeRecord(directory);
  if (!kept && options.joinToken === undefined) tuningOf(options, DEFAULT_TUNING);
  // Before the gateway's port is picked, which must not be this one.
  if (kept) await ports.mark(kept.monitorPort);
  const port = await ports.claim(
    gateway.address ?? kept?.gateway.address ?? '127.0.0.1',
    gateway.port ?? kept?.gateway.port ?? 3000,
    GATEWAY_PORT_SETTING,
  );
  const record = kept ? await laterRecord(options, kept, ports) : await firstRecord(options, launcher, ports);
  record.gateway = {
    ...record.gateway,
    address: gateway.address ?? record.gateway.address,
    port,
    maxObjectSize: gateway.maxObjectSize ?? record.gateway.maxObjectSize,
  };
  await chmod(directory, 0o700);
  await writeNodeRecord(directory, record);
  for (const name of ['logs', 'osd', 'gateway']) await mkdir(join(directory, name), { recursive: true });
  if (gateway.tls === false) delete record.gateway.tls;
  else if (gateway.tls) {
    const { cert, key, madeByServer } = await gateway.tls(record.gateway.address);
    await writePrivate(join(directory, 'gateway/tls.pem'), `${cert}\n${key}\n`);
    await writePrivate(join(directory, CERTIFICATE_FILE), cert);
    record.gateway.tls = madeByServer ? 'self-signed' : 'given';
  }
  await writePrivate(join(directory, 'keyring'), keyring(loginOf(record.nodeId), record.key));
  await saveRecord(directory, record);
  return record;
}

export async function saveRecord(directory: string, record: NodeRecord): Promise<void> {
  const { accessKeyId, secretAccessKey } = record.credential;
  await writeNodeRecord(directory, record);
  await writePrivate(join(directory, 'ceph.conf'), cephConf(record));
  await writePrivate(
    join(directory, CREDENTIALS_FILE),
    `[default]\naws_access_key_id = ${accessKeyId}\naws_secret_access_key = ${secretAccessKey}\n`,
  );
}

function checkNames({ nodeId, address }: NodeOptions): void {
  // Ceph reads a number as a monitor's rank, and `default` is the root of its map.
  if (nodeId !== undefined && (!/^[a-z\d][a-z\d-]{0,62}$/i.test(nodeId) || /^(\d+|default)$/.test(nodeId))) {
    const help = 'Use up to 63 letters, digits and hyphens, and neither a number nor "default"';
    throw new ClusterError('InvalidConfig', 'cluster.nodeId cannot name a node', help);
  }
  if (address !== undefined && (!isIPv4(address) || address === '0.0.0.0')) {
    const help = 'Give the one at which the other nodes reach this one';
    throw new ClusterError('InvalidConfig', 'cluster.address is not one IPv4 address', help);
  }
}

async function laterRecord(options: NodeOptions, kept: NodeRecord, ports: Ports): Promise<NodeRecord> {
  const { directory } = options;
  for (const name of ['nodeId', 'address', 'monitorPort'] as const) {
    if (!options[name] || options[name] === kept[name]) continue;
    const problem = `The node in ${directory} has the ${name} ${kept[name]} for good, and cluster.${name} says ${options[name]}`;
    throw new ClusterError('InvalidConfig', problem, 'Leave the setting out, or give a new node its own folder');
  }
  assertSameErasure(options, kept.erasure);
  if (options.joinToken !== undefined && parseToken(options.joinToken).clusterId !== kept.clusterId) {
    throw badToken(`The node in ${directory} belongs to another cluster than the join token's`);
  }
  const isMonitor = kept.monitors.includes(`${kept.address}:${kept.monitorPort}`);
  await ports.claim(kept.address, isMonitor ? kept.monitorPort : 0, 'what holds it, since a monitor cannot move');
  return {
    ...kept,
    monitors: [...new Set([...kept.monitors, ...(await resolveSeeds(options.seedNodes))])],
    drives: await planDrives(directory, kept.drives, options.drives ?? {}, 0),
  };
}
