export interface DealtDrive {
  id: number;
  /** The group that it is in now, if any. */
  group?: number;
  /** False once the cluster has given it up. */
  isIn: boolean;
}

/**
 * Splits one node's drives into `groups` groups, and gives each drive's group. An object has at most one shard in a
 * group, which caps its shards on the node. Working drives end up evenly spread, with as few moves as that takes,
 * because a move copies data.
 *
 * Ceph's usual rule, "three hosts, then two drives of each", would keep choosing a host that has one drive left, and
 * never rebuild the missing shard on another.
 */
export function dealDrives(drives: DealtDrive[], groups: number): Map<number, number> {
  const hands: DealtDrive[][] = Array.from({ length: Math.min(groups, drives.length) }, () => []);
  const working = (hand: DealtDrive[]): number => hand.filter(({ isIn }) => isIn).length;
  const bySize = (): DealtDrive[][] => hands.toSorted((a, b) => working(a) - working(b) || a.length - b.length);
  const isPlaced = ({ group }: DealtDrive): boolean => group !== undefined && group < hands.length;
  for (const drive of drives.filter(isPlaced)) hands[drive.group as number].push(drive);
  for (const drive of drives.filter((each) => !isPlaced(each))) bySize()[0].push(drive);
  while (hands.length > 1) {
    const sorted = bySize();
    const [least, most] = [sorted[0], sorted[sorted.length - 1]];
    if (working(most) - working(least) < 2) break;
    least.push(
      ...most.splice(
        most.findLastIndex(({ isIn }) => isIn),
        1,
      ),
    );
  }
  return new Map(hands.flatMap((hand, group) => hand.map(({ id }) => [id, group] as const)));
}
