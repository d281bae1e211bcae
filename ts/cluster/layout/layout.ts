import { ClusterError } from '../cluster-error.js';

export interface Erasure {
  dataShards: number;
  parityShards: number;
}

interface Losses {
  drives: number;
  nodes: number;
}

export interface Layout {
  /** With `host`, no node holds more shards of an object than the code can lose. */
  failureDomain: 'drive' | 'host';
  /** The most shards of one object that a node may hold. */
  shardsPerNode: number;
  /** How many drives, or how many nodes, can be lost at once with no data lost. */
  survives: Losses;
  /** How many with reads and writes going on. */
  withoutPause: Losses;
}

/** A majority of three outlives the loss of one. Two are worse than one, because both would be needed. */
export const MONITORS = 3;

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);
const nameOf = ({ dataShards, parityShards }: Erasure): string => `${dataShards}+${parityShards}`;

/** The safest layout that these nodes allow, or undefined while they have fewer drives than an object has shards. */
export function layoutOf({ dataShards, parityShards }: Erasure, drivesPerNode: number[]): Layout | undefined {
  const shards = dataShards + parityShards;
  if (sum(drivesPerNode) < shards) return undefined;
  let cap = 1;
  while (sum(drivesPerNode.map((drives) => Math.min(drives, cap))) < shards) cap++;
  const spare = parityShards - 1;
  if (cap > parityShards || drivesPerNode.length < MONITORS) {
    return {
      failureDomain: 'drive',
      shardsPerNode: Math.min(shards, Math.max(...drivesPerNode)),
      survives: { drives: parityShards, nodes: 0 },
      withoutPause: { drives: spare, nodes: 0 },
    };
  }
  return {
    failureDomain: 'host',
    shardsPerNode: cap,
    survives: { drives: parityShards, nodes: Math.min(Math.floor(parityShards / cap), MONITORS - 1) },
    withoutPause: { drives: spare, nodes: Math.min(Math.floor(spare / cap), 1) },
  };
}

/** Why a cluster that was planned with so many nodes cannot take data yet, or undefined once it can. */
export function whyNotFormed(erasure: Erasure, planned: number, drivesPerNode: number[]): string | undefined {
  const { dataShards, parityShards } = erasure;
  const shards = dataShards + parityShards;
  if (drivesPerNode.length < planned) return `${drivesPerNode.length} of ${planned} nodes have joined`;
  const layout = layoutOf(erasure, drivesPerNode);
  if (!layout)
    return `${nameOf(erasure)} needs ${shards} drives, one for each shard, and there are ${sum(drivesPerNode)}`;
  if (planned === 1 || layout.survives.nodes > 0) return undefined;
  const room = drivesPerNode.map((drives) => Math.min(drives, parityShards));
  return (
    `to survive a lost node, ${nameOf(erasure)} may put ${count(parityShards, 'shard')} on each, and the drives of ` +
    `these nodes then hold ${room.join(' + ')} = ${sum(room)} of ${shards}; add a drive or a node`
  );
}

/** Refuses, with the arithmetic, a first node whose plan no later node could make safe. */
export function checkPlan(erasure: Erasure, planned: number, drives: number): void {
  const { dataShards, parityShards } = erasure;
  const shards = dataShards + parityShards;
  const refuse = (problem: string, help: string): never => {
    throw new ClusterError('InvalidConfig', problem, help);
  };
  if (planned === 1) {
    if (drives >= shards) return;
    refuse(
      `${nameOf(erasure)} makes ${dataShards} + ${parityShards} = ${shards} shards, each for a drive of its own, and ` +
        `this node has ${count(drives, 'drive')}`,
      'Add drives, use fewer shards, or say how many nodes will join with cluster.nodes (--nodes)',
    );
  }
  const elsewhere = (planned - 1) * parityShards;
  const needed = Math.max(MONITORS, 1 + Math.ceil((shards - Math.min(drives, parityShards)) / parityShards));
  const help = `Plan at least ${needed} nodes with cluster.nodes (--nodes), or use more parity shards`;
  if (planned * parityShards < shards) {
    const most = Math.ceil(shards / planned);
    refuse(
      `${nameOf(erasure)} on ${planned} nodes puts ${most} of ${shards} shards on one. Losing it leaves ` +
        `${shards} - ${most} = ${shards - most}, and reading needs ${dataShards}`,
      help,
    );
  }
  if (drives + elsewhere < shards) {
    refuse(
      `To survive a lost node, ${nameOf(erasure)} may put ${count(parityShards, 'shard')} on each. The other nodes ` +
        `then hold ${planned - 1} × ${parityShards} = ${elsewhere} of ${shards}, and this one has ${count(drives, 'drive')}`,
      `Give it ${shards - elsewhere} drives, or plan ${needed} nodes`,
    );
  }
  if (planned < MONITORS) {
    refuse(`Losing one of ${planned} nodes leaves 1 of ${planned} monitors, which is no majority`, help);
  }
}

/** What a layout gives and what it does not, in sentences. */
export function describeLayout(erasure: Erasure, layout: Layout, drivesPerNode: number[]): string[] {
  const { dataShards, parityShards } = erasure;
  const { survives, withoutPause, shardsPerNode } = layout;
  const shards = dataShards + parityShards;
  const quorum = dataShards + 1;
  const lost = `any ${count(survives.drives, 'drive')}${survives.nodes ? ` or ${count(survives.nodes, 'node')}` : ''}`;
  const lines = [
    `Data survives the loss of ${lost}${survives.nodes ? '' : ', but not of a node'}.`,
    `Reads and writes pause while fewer than ${quorum} of an object's ${shards} shards are up, as with ` +
      `${count(withoutPause.drives + 1, 'drive')} down.`,
  ];
  if (survives.nodes > 0 && withoutPause.nodes === 0) {
    const room = drivesPerNode.map((drives) => Math.min(drives, shardsPerNode));
    const canHeal = sum(room) - Math.max(...room) >= quorum;
    lines.push(
      `A lost node leaves ${shards} - ${shardsPerNode} = ${shards - shardsPerNode} shards: data is safe but not ` +
        `available until ${canHeal ? 'the other nodes have rebuilt a shard' : 'that node is back, or another joins'}.`,
    );
  }
  if (sum(drivesPerNode) === shards) lines.push('No drive is spare, so a lost one is not rebuilt until one is added.');
  return lines;
}
