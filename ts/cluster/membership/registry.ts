import type { CephClient } from '../ceph/ceph-client.js';
import type { Tuning } from '../ceph/tuning.js';
import type { Credential } from '../config.js';
import { readVersioned, writeVersioned } from '../folder/versioned.js';
import type { Erasure } from '../layout/layout.js';

export interface Plan extends Erasure {
  /** How many nodes must have joined before the pools are made. */
  nodes: number;
  /** The node that makes them. */
  founder: string;
}

export interface Member {
  id: string;
  /** Counts up from 0 as nodes join. The oldest run the monitors. */
  rank: number;
  address: string;
  url: string;
  drives: { id: number; path: string; sizeBytes: number }[];
}

/** Each is stored apart, so that nodes which change different things cannot undo each other's work. */
interface Entries {
  plan: Plan;
  tuning: Tuning;
  /** `applied` is what the gateways have been given; it follows `wanted`. */
  keys: { wanted: Credential[] };
  accounts: { applied: Credential[] };
  formed: Record<string, never>;
}

/** What all nodes know of the cluster. The monitors keep it, so it changes only with a majority. */
export interface Registry extends Partial<Entries> {
  members: Member[];
  tokens: { name: string; expiresAt: number }[];
}

const PREFIX = 'tstest-kit/';

export async function readRegistry(ceph: CephClient, timeout?: number): Promise<Registry> {
  return parseRegistry(await ceph.ask<Record<string, string>>('config-key dump', { key: PREFIX }, { timeout }));
}

export function parseRegistry(stored: Record<string, string>): Registry {
  const registry: Registry = { members: [], tokens: [] };
  for (const [key, text] of Object.entries(stored)) {
    const [name, item] = key.slice(PREFIX.length).split('/');
    const { version: _, ...value } = readVersioned<{ version: number }>(text, `the monitors' record ${key}`, Boolean);
    if (item === undefined) Object.assign(registry, { [name]: value });
    else (registry[name as 'members' | 'tokens'] as object[] | undefined)?.push(value);
  }
  registry.members.sort((a, b) => a.rank - b.rank || (a.id < b.id ? -1 : 1));
  return registry;
}

type Stored = Entries & Record<`members/${string}`, Member> & Record<`tokens/${string}`, Registry['tokens'][number]>;

export async function store<Key extends keyof Stored>(ceph: CephClient, key: Key, value: Stored[Key]): Promise<void> {
  // As input, the value stays out of the monitors' audit log.
  await ceph.send('config-key set', { key: PREFIX + key }, { input: writeVersioned(value) });
}

export async function remove(ceph: CephClient, key: keyof Stored): Promise<void> {
  await ceph.send('config-key rm', { key: PREFIX + key });
}

export const drivesPerNode = (members: Member[]): number[] => members.map(({ drives }) => drives.length);
