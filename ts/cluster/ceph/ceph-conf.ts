import { totalmem } from 'node:os';
import type { NodeRecord } from '../folder/node-record.js';
import { monitorList } from './ceph-client.js';
import { gatewayLoginOf, loginOf } from './keys.js';

type Section = Record<string, string | number | boolean | undefined>;

const MIB = 2 ** 20;

const GLOBAL: Section = {
  auth_cluster_required: 'cephx',
  auth_service_required: 'cephx',
  auth_client_required: 'cephx',
  auth_allow_insecure_global_id_reclaim: false,
  // Every connection is encrypted, which the first version of Ceph's protocol cannot do.
  ms_bind_msgr1: false,
  ms_cluster_mode: 'secure',
  ms_service_mode: 'secure',
  ms_client_mode: 'secure',
  ms_mon_cluster_mode: 'secure',
  ms_mon_service_mode: 'secure',
  ms_mon_client_mode: 'secure',
  // Nothing is written outside the folder. A socket's path could be longer than the kernel allows.
  run_dir: '.',
  crash_dir: 'logs/crashes',
  admin_socket: '""',
  pid_file: '""',
  log_file: '""',
  mon_cluster_log_file: '""',
  mon_cluster_log_to_file: false,
  mon_cluster_log_to_stderr: false,
  err_to_stderr: true,
  debug_rocksdb: '0/0',
  // Above 0 the gateway logs each URL, and so the signatures of presigned ones.
  debug_rgw: '0/0',
  // The times that users set mean what they say, and are not stretched for drives that were slow before.
  mon_osd_adjust_heartbeat_grace: false,
  mon_osd_adjust_down_out_interval: false,
  // Ceph's default, meant for many hosts, would not notice a drive on a lone one.
  mon_osd_reporter_subtree_level: 'osd',
  mon_data_avail_crit: 1,
  mon_data_avail_warn: 5,
  mon_client_hunt_interval: 1,
  mon_client_hunt_interval_max_multiple: 3,
  mon_client_ping_interval: 2,
  mon_client_ping_timeout: 10,
  mon_warn_on_pool_no_app: false,
  paxos_propose_interval: 0.1,
  mon_tick_interval: 1,
  mgr_stats_period: 1,
  mgr_tick_period: 1,
  mon_mgr_digest_period: 1,
  mon_mgr_beacon_grace: 15,
  mgr_initial_modules: '""',
  osd_crush_update_on_start: false,
  osd_class_update_on_start: false,
  osd_fast_shutdown_notify_mon: true,
  osd_scrub_auto_repair: true,
  osd_scrub_backoff_ratio: 0,
  osd_max_scrubs: 3,
  osd_max_backfills: 4,
};

/** Ceph's default of 4 GiB for each drive, cut to fit half of this machine's memory, and no less than Ceph accepts. */
function memoryTarget(drives: number): number {
  return Math.round(Math.max(896 * MIB, Math.min(4096 * MIB, totalmem() / 2 / Math.max(drives, 1))));
}

/** The node's ceph.conf. What holds for the whole cluster and may change is kept by the monitors: see tuning.ts. */
export function cephConf(record: NodeRecord): string {
  const { clusterId, nodeId, address, monitors, monitorPort, gateway, drives } = record;
  const endpoint = `${gateway.address.includes(':') ? `[${gateway.address}]` : gateway.address}:${gateway.port}`;
  const frontend = gateway.tls ? `ssl_endpoint=${endpoint} ssl_certificate=gateway/tls.pem` : `endpoint=${endpoint}`;
  const bound = { public_addr: address, cluster_addr: address };
  const sections: Record<string, Section> = {
    global: {
      fsid: clusterId,
      mon_host: monitorList(monitors),
      osd_pool_default_size: record.erasure.parityShards + 1,
      ...GLOBAL,
    },
    mon: { mon_data: 'monitor', keyring: 'monitor/keyring', public_addr: `v2:${address}:${monitorPort}` },
    mgr: { mgr_data: 'manager', keyring: 'manager/keyring', ...bound },
    osd: {
      osd_data: 'osd/$id',
      keyring: 'osd/$id/keyring',
      osd_memory_target: memoryTarget(drives.length),
      ...bound,
    },
    [loginOf(nodeId)]: { keyring: 'keyring', rados_osd_op_timeout: 60 },
    [gatewayLoginOf(nodeId)]: {
      rgw_data: 'gateway',
      keyring: 'gateway/keyring',
      rgw_frontends: `beast ${frontend} tcp_nodelay=1`,
      rgw_enable_apis: 's3',
      rgw_max_put_size: gateway.maxObjectSize,
    },
  };
  const lines = Object.entries(sections).flatMap(([name, section]) => [
    `\n[${name}]`,
    ...Object.entries(section).flatMap(([option, value]) => (value === undefined ? [] : `${option} = ${value}`)),
  ]);
  return `# Written anew at each start. Its paths are relative to this folder.\n${lines.join('\n')}\n`;
}
