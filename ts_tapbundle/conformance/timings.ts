import type { Metric } from '../../ts_tapbundle_protocol/index.js';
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
  /** Whether the size of the answer depends on the target's bucket and prefix, and so is no exact metric. */
  answerNamesPrefix?: boolean;
  /** Untimed. */
  prepare?(store: Sandbox, keys: string[]): Promise<unknown>;
  /** Resolves to what `result` is compared with, so that a wrong answer cannot count as a fast one. */
  call(store: Sandbox, key: string): Promise<unknown>;
  result: unknown;
}

const MEASURED = { exact: false } as const;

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
    answerNamesPrefix: true,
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
  const costs: Traffic[] = [];
  for (const key of keys) {
    const before = traffic?.();
    const start = performance.now();
    const result = await timing.call(store, key);
    times.push(performance.now() - start);
    if (traffic && before) costs.push(trafficSince(before, traffic()));
    same(`the size or count from a timed ${timing.subject}`, result, timing.result);
  }
  const samples = times.slice(warmUps);
  const [p50, p95, throughput] = summarise(samples, timing.bytes);
  return [
    p50,
    p95,
    percentile(samples, 99),
    throughput,
    ...(traffic ? averageCost(costs, timing) : []),
    ...samples.map((value) => ({ name: 'sample', value, unit: 'ms', ...MEASURED })),
  ];
}

/** Exact metrics must repeat, so a call that the service made the provider retry does not count, unless all are such. */
function averageCost(costs: Traffic[], { budget, answerNamesPrefix }: Timing): Metric[] {
  const smooth = costs.filter(({ setbacks }) => setbacks === 0);
  const counted = smooth.length > 0 ? smooth : costs;
  const average = (part: keyof Traffic): number => counted.reduce((sum, cost) => sum + cost[part], 0) / counted.length;
  return [
    { name: 'requests', value: average('requests'), unit: '' },
    // The suite's own limit, which says nothing of the provider and so must not fail a comparison.
    { name: 'request budget', value: budget, unit: '', ...MEASURED },
    { name: 'bytes sent', value: average('bytesSent'), unit: 'B' },
    { name: 'bytes received', value: average('bytesReceived'), unit: 'B', ...(answerNamesPrefix && MEASURED) },
  ];
}

/** By nearest rank, so it is a time that a call really took. */
function percentile(milliseconds: number[], rank: number): Metric {
  const sorted = milliseconds.toSorted((a, b) => a - b);
  return { name: `p${rank}`, value: sorted[Math.ceil((rank * sorted.length) / 100) - 1], unit: 'ms', ...MEASURED };
}

/** p50, p95 and throughput. */
export function summarise(milliseconds: number[], bytes?: number): Metric[] {
  const perSecond = (1000 * milliseconds.length) / milliseconds.reduce((sum, time) => sum + time, 0);
  const rate = bytes ? { value: (perSecond * bytes) / MIB, unit: 'MiB/s' } : { value: perSecond, unit: 'ops/s' };
  return [
    percentile(milliseconds, 50),
    percentile(milliseconds, 95),
    { name: 'throughput', ...rate, ...MEASURED, better: 'higher' },
  ];
}
