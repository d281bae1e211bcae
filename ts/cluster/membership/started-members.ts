import type { OsdDump } from '../ceph/reports.js';
import type { Member } from './registry.js';

/**
 * The members as placement must see them: without the drives that have never been up, or a node that has only those.
 * Ceph's monitor aborts when such a drive has a place while the others are down, as they are when a lone node starts.
 */
export function startedMembers(members: Member[], osds: OsdDump['osds']): Member[] {
  const started = new Set(osds.filter(({ state }) => !state.includes('new')).map(({ osd }) => osd));
  return members.flatMap((member) => {
    const drives = member.drives.filter(({ id }) => started.has(id));
    return drives.length === 0 && member.drives.length > 0 ? [] : { ...member, drives };
  });
}
