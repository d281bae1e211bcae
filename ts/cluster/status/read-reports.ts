import type { CephClient } from '../ceph/ceph-client.js';
import type { CrushDump, Df, OsdDf, OsdDump, PgLs, QuorumStatus, Status } from '../ceph/reports.js';
import { ClusterError } from '../cluster-error.js';
import { readRegistry } from '../membership/registry.js';
import type { Reports } from './summarise.js';

const TIMEOUT = 5000;

/** Everything that a status is made of, or why the monitors gave nothing. */
export async function readReports(ceph: CephClient): Promise<Reports | ClusterError> {
  const ask = <Answer>(command: string): Promise<Answer> => ceph.ask<Answer>(command, {}, { timeout: TIMEOUT });
  try {
    const [registry, quorum, status, df, rules] = await Promise.all([
      readRegistry(ceph, TIMEOUT),
      ask<QuorumStatus>('quorum_status'),
      ask<Status>('status'),
      ask<Df>('df'),
      ask<CrushDump['rules']>('osd crush rule dump'),
    ]);
    const fromManager = <Answer>(command: string): Promise<Answer | undefined> | undefined =>
      status.mgrmap.available ? ask<Answer>(command).catch(() => undefined) : undefined;
    const [groups, usage] = await Promise.all([fromManager<PgLs>('pg ls'), fromManager<OsdDf>('osd df')]);
    // Last, so that it is never older than the groups that are checked against it.
    const map = await ask<OsdDump>('osd dump');
    return { registry, quorum, status, df, rules, map, groups: groups && (groups.pg_stats ?? []), usage };
  } catch (error) {
    if (error instanceof ClusterError) return error;
    throw error;
  }
}
