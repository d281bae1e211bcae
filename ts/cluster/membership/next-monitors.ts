import { MONITORS } from '../layout/layout.js';
import type { Member } from './registry.js';

/** The nodes that should start a monitor now: the oldest that are alive, and none unless they would make three. */
export function nextMonitors(members: Member[], monitors: string[], isUp: (drive: number) => boolean): string[] {
  const lacking = MONITORS - monitors.length;
  const alive = members.filter(({ id, drives }) => !monitors.includes(id) && drives.some((drive) => isUp(drive.id)));
  return lacking > 0 && alive.length >= lacking ? alive.slice(0, lacking).map(({ id }) => id) : [];
}
