import { KIB, MIB, noise, numberedKeys } from './bodies.js';
import { same } from './checks.js';
import type { Sandbox } from './sandbox.js';

/** One operation to time. Its calls are made one after another, and the first tenth as many again warm it up. */
export interface Timing {
  id: string;
  /** What is timed, in words. */
  subject: string;
  samples: number;
  /** Moved by each call. Given this, throughput is in bytes rather than in calls. */
  bytes?: number;
  /** Untimed. */
  prepare?(store: Sandbox, keys: string[]): Promise<unknown>;
  /** Resolves to what `result` is compared with, so that a wrong answer cannot count as a fast one. */
  call(store: Sandbox, key: string): Promise<unknown>;
  result: unknown;
}

export interface Metric {
  name: string;
  value: number;
  unit: string;
}

const SMALL = noise(4 * KIB);
const LARGE = noise(MIB);

function puts(body: Uint8Array): Pick<Timing, 'call' | 'result'> {
  return { call: async (store, key) => (await store.put(key, body)).size, result: body.length };
}

function reads(body: Uint8Array, call: Timing['call']): Pick<Timing, 'prepare' | 'call' | 'result'> {
  return { prepare: (store) => store.put('source', body), call, result: body.length };
}

const download: Timing['call'] = async (store) => (await store.bytes('source')).length;

export const TIMINGS: Timing[] = [
  { id: 'put', subject: 'put 4 KiB', samples: 100, ...puts(SMALL) },
  { id: 'get', subject: 'get 4 KiB', samples: 100, ...reads(SMALL, download) },
  { id: 'head', subject: 'head', samples: 100, ...reads(SMALL, async (store) => (await store.head('source')).size) },
  {
    id: 'list',
    subject: 'list 100 keys',
    samples: 40,
    prepare: (store) => store.seed(numberedKeys(100)),
    call: async (store) => (await store.keys()).length,
    result: 100,
  },
  {
    id: 'copy',
    subject: 'copy 4 KiB',
    samples: 100,
    ...reads(SMALL, async (store, key) => (await store.copy('source', key)).size),
  },
  {
    id: 'delete',
    subject: 'delete',
    samples: 100,
    prepare: (store, keys) => store.seed(keys),
    call: (store, key) => store.delete(key).then(() => 'deleted'),
    result: 'deleted',
  },
  { id: 'put-large', subject: 'put 1 MiB', samples: 20, bytes: MIB, ...puts(LARGE) },
  { id: 'get-large', subject: 'get 1 MiB', samples: 20, bytes: MIB, ...reads(LARGE, download) },
];

export async function measure(store: Sandbox, timing: Timing): Promise<Metric[]> {
  const warmUps = timing.samples / 10;
  const keys = numberedKeys(warmUps + timing.samples);
  await timing.prepare?.(store, keys);
  const times: number[] = [];
  for (const key of keys) {
    const start = performance.now();
    const result = await timing.call(store, key);
    times.push(performance.now() - start);
    same(`the size or count from a timed ${timing.subject}`, result, timing.result);
  }
  return summarise(times.slice(warmUps), timing.bytes);
}

/** Percentiles are by nearest rank, so each is a time that a call really took. */
export function summarise(milliseconds: number[], bytes?: number): Metric[] {
  const sorted = milliseconds.toSorted((a, b) => a - b);
  const percentile = (rank: number): number => sorted[Math.ceil((rank * sorted.length) / 100) - 1];
  const perSecond = (1000 * sorted.length) / sorted.reduce((sum, time) => sum + time, 0);
  return [
    { name: 'p50', value: percentile(50), unit: 'ms' },
    { name: 'p95', value: percentile(95), unit: 'ms' },
    bytes
      ? { name: 'throughput', value: (perSecond * bytes) / MIB, unit: 'MiB/s' }
      : { name: 'throughput', value: perSecond, unit: 'ops/s' },
  ];
}
