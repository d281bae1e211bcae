import { KIB, MIB, noise, numberedKeys } from './bodies.js';
import type { Traffic } from './case.js';
import { same } from './checks.js';
import { REQUEST_BUDGETS } from './request-budgets.js';
import type { Sandbox } from './sandbox.js';
import { trafficSince } from './traffic-meter.js';

/** One operation to time. Its calls are made one after another, and the first tenth as many again warm it up. */
export interface Timing {
  id: string;
  /** What is timed, in words. */
  subject: string;
  /** At most 200, since each is reported. */
  samples: number;
  /** The requests that one call may cost on S3. */
  budget: number;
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
  { id: 'put', subject: 'put 4 KiB', budget: REQUEST_BUDGETS.put, samples: 100, ...puts(SMALL) },
  { id: 'get', subject: 'get 4 KiB', budget: REQUEST_BUDGETS.get, samples: 100, ...reads(SMALL, download) },
  {
    id: 'head',
    subject: 'head',
    budget: REQUEST_BUDGETS.head,
    samples: 100,
    ...reads(SMALL, async (store) => (await store.head('source')).size),
  },
  {
    id: 'list',
    subject: 'list 100 keys',
    budget: REQUEST_BUDGETS.listPage,
    samples: 40,
    prepare: (store) => store.seed(numberedKeys(100)),
    call: async (store) => (await store.keys()).length,
    result: 100,
  },
  {
    id: 'copy',
    subject: 'copy 4 KiB',
    budget: REQUEST_BUDGETS.copy,
    samples: 100,
    ...reads(SMALL, async (store, key) => (await store.copy('source', key)).size),
  },
  {
    id: 'delete',
    subject: 'delete',
    budget: REQUEST_BUDGETS.delete,
    samples: 100,
    prepare: (store, keys) => store.seed(keys),
    call: (store, key) => store.delete(key).then(() => 'deleted'),
    result: 'deleted',
  },
  { id: 'put-large', subject: 'put 1 MiB', budget: REQUEST_BUDGETS.put, samples: 20, bytes: MIB, ...puts(LARGE) },
  {
    id: 'get-large',
    subject: 'get 1 MiB',
    budget: REQUEST_BUDGETS.get,
    samples: 20,
    bytes: MIB,
    ...reads(LARGE, download),
  },
];

/** Given `traffic`, it also tells what one call costs in requests and bytes, on average. */
export async function measure(store: Sandbox, timing: Timing, traffic?: () => Traffic): Promise<Metric[]> {
  const warmUps = timing.samples / 10;
  const keys = numberedKeys(warmUps + timing.samples);
  await timing.prepare?.(store, keys);
  const times: number[] = [];
  const before = traffic?.();
  for (const key of keys) {
    const start = performance.now();
    const result = await timing.call(store, key);
    times.push(performance.now() - start);
    same(`the size or count from a timed ${timing.subject}`, result, timing.result);
  }
  const samples = times.slice(warmUps);
  const [p50, p95, throughput] = summarise(samples, timing.bytes);
  const metrics = [p50, p95, percentile(samples, 99), throughput];
  if (traffic && before) {
    const { requests, bytesSent, bytesReceived } = trafficSince(before, traffic());
    metrics.push(
      { name: 'requests', value: requests / keys.length, unit: '' },
      { name: 'request budget', value: timing.budget, unit: '' },
      { name: 'bytes sent', value: bytesSent / keys.length, unit: 'B' },
      { name: 'bytes received', value: bytesReceived / keys.length, unit: 'B' },
    );
  }
  return [...metrics, ...samples.map((value) => ({ name: 'sample', value, unit: 'ms' }))];
}

/** By nearest rank, so it is a time that a call really took. */
function percentile(milliseconds: number[], rank: number): Metric {
  const sorted = milliseconds.toSorted((a, b) => a - b);
  return { name: `p${rank}`, value: sorted[Math.ceil((rank * sorted.length) / 100) - 1], unit: 'ms' };
}

/** p50, p95 and throughput. */
export function summarise(milliseconds: number[], bytes?: number): Metric[] {
  const perSecond = (1000 * milliseconds.length) / milliseconds.reduce((sum, time) => sum + time, 0);
  return [
    percentile(milliseconds, 50),
    percentile(milliseconds, 95),
    bytes
      ? { name: 'throughput', value: (perSecond * bytes) / MIB, unit: 'MiB/s' }
      : { name: 'throughput', value: perSecond, unit: 'ops/s' },
  ];
}
