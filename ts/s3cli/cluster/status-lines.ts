import type { ClusterState, IClusterStatus, IDriveStatus, INodeStatus } from '../../cluster/index.js';
import { formatSize, printable } from '../../text/index.js';
import type { Output } from '../output.js';
import { type Column, tabulate } from '../tabulate.js';

const COLOURS: Record<ClusterState, 'green' | 'yellow' | 'red'> = {
  healthy: 'green',
  forming: 'yellow',
  healing: 'yellow',
  degraded: 'yellow',
  unknown: 'yellow',
  unavailable: 'red',
};

const NODES: Column<INodeStatus>[] = [
  { title: 'NODE', cell: ({ id }) => id },
  { title: 'STATE', cell: ({ state }) => state },
  { title: 'MONITOR', cell: ({ monitor }) => monitor ?? '-' },
  {
    title: 'DRIVES UP',
    cell: ({ drives }) => `${drives.filter(({ state }) => state === 'up').length} of ${drives.length}`,
  },
  { title: 'GATEWAY', cell: ({ url }) => url },
];

const DRIVES: Column<IDriveStatus & { node: string }>[] = [
  { title: 'DRIVE', alignRight: true, cell: ({ id }) => String(id) },
  { title: 'NODE', cell: ({ node }) => node },
  { title: 'STATE', cell: ({ state }) => state },
  { title: 'USED', alignRight: true, cell: ({ usedBytes }) => (usedBytes === null ? '-' : formatSize(usedBytes)) },
  { title: 'SIZE', alignRight: true, cell: ({ sizeBytes }) => formatSize(sizeBytes) },
  { title: 'PATH', cell: ({ path }) => path },
];

export function statusLines(status: IClusterStatus, colors: ReturnType<Output['colors']>): string[] {
  const { state, summary, erasure, layout, nodes, capacity, data, healing, warnings } = status;
  const apart =
    layout?.failureDomain === 'host' ? `at most ${layout.shardsPerNode} on a node` : 'each on a drive of its own';
  const facts: [label: string, lines: (string | false | null)[]][] = [
    [
      'Layout',
      [
        `${erasure.dataShards}+${erasure.parityShards} shards${layout ? `, ${apart}` : ''}; ${Math.round(erasure.overhead * 100)}% overhead`,
        ...(layout?.guarantees ?? []),
      ],
    ],
    [
      'Capacity',
      [
        capacity &&
          `${formatSize(capacity.storedBytes)} stored, room for ${formatSize(capacity.availableBytes)} more; ` +
            `${formatSize(capacity.rawUsedBytes)} of ${formatSize(capacity.rawBytes)} raw used`,
      ],
    ],
    [
      'Data',
      [
        data && `${data.shards} shards: ${data.missingShards} missing, ${data.misplacedShards} misplaced`,
        data &&
          `${data.groups} placement groups: ${data.degradedGroups} degraded, ${data.pausedGroups} paused, ${data.damagedGroups} damaged`,
      ],
    ],
    [
      'Healing',
      [
        healing &&
          `${Math.floor(healing.progress * 100)}% of shards in place, ${healing.shardsLeft} to go, ${formatSize(healing.bytesPerSecond)}/s`,
      ],
    ],
    ['Warnings', warnings],
  ];
  const drives = nodes.flatMap(({ id, drives: own }) => own.map((drive) => ({ ...drive, node: id })));
  return [
    `${colors[COLOURS[state]](state.padEnd(8))}  ${printable(summary)}`,
    ...(nodes.length > 0 ? ['', ...tabulate(NODES, nodes), '', ...tabulate(DRIVES, drives)] : []),
    '',
    ...facts.flatMap(([label, lines]) =>
      lines.filter(Boolean).map((line, index) => `${(index === 0 ? label : '').padEnd(10)}${printable(String(line))}`),
    ),
  ];
}
