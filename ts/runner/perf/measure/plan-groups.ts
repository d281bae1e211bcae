import type { TestFile } from '../../events.js';
import { type KeyedTest, keyedTests } from './keyed-tests.js';
import type { Side } from './side.js';

/** One version of a file, as the proving run saw it. */
export interface Member {
  side: Side;
  file: TestFile;
  tests: Map<string, KeyedTest>;
}

/** Benchmarks that every member has, in an order that they share, so that one process of each can measure them all. */
export interface Group {
  members: Member[];
  ids: string[];
}

function benchmarksOf({ tests }: Member): string[] {
  return [...tests].filter(([, { outcome }]) => outcome.status === 'passed' && outcome.measurement).map(([id]) => id);
}

/** Splits `ids` into as few lists as it can that are in the order of `other` too. */
function inSharedOrder(ids: string[], other: string[]): string[][] {
  const places = new Map(other.map((id, place) => [id, place]));
  const chains: { ids: string[]; last: number }[] = [];
  for (const id of ids) {
    const place = places.get(id);
    if (place === undefined) continue;
    const chain = chains.find(({ last }) => last < place);
    if (chain) {
      chain.ids.push(id);
      chain.last = place;
    } else chains.push({ ids: [id], last: place });
  }
  return chains.map((chain) => chain.ids);
}

/** Groups the benchmarks of one or two sides. Those without a counterpart get a group with one member. */
export function planGroups(sides: Side[]): Group[] {
  const byFile = new Map<string, Member[]>();
  for (const side of sides) {
    for (const { file, tests } of side.version.outcome.files) {
      if (file.runtime === 'tap') continue;
      const name = `${file.runtime} ${file.path}`;
      byFile.set(name, [...(byFile.get(name) ?? []), { side, file, tests: keyedTests(tests) }]);
    }
  }
  const groups: Group[] = [];
  for (const members of byFile.values()) {
    const lists = members.map(benchmarksOf);
    const chains = members.length > 1 ? inSharedOrder(lists[0], lists[1]) : [];
    const shared = new Set(chains.flat());
    groups.push(...chains.map((ids) => ({ members, ids })));
    for (const [index, member] of members.entries()) {
      const ids = lists[index].filter((id) => !shared.has(id));
      if (ids.length > 0) groups.push({ members: [member], ids });
    }
  }
  return groups;
}
