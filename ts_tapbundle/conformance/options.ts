import { randomInt } from 'node:crypto';
import type { ObjectStore } from '../../ts/storage/index.js';
import { show } from './checks.js';

export interface ConformanceOptions {
  /** Cases that are known to fail, by id, each with the reason. One that passes is a failure. */
  known?: Record<string, string>;
  /** Whether to time each operation after the cases. True by default. */
  timings?: boolean;
  /** The limit for each case, in milliseconds. Ten minutes by default. */
  timeout?: number;
  /** How long the store may leave all calls unanswered, in milliseconds. By default it follows from the first write. */
  patience?: number;
  /** Repeats a run's random choices. By default TSTEST_CONFORMANCE_SEED, or else a new one. */
  seed?: number;
  /** What a plugin's methods are given. 'conformance' by default. */
  bucketName?: string;
  /** Lets the suite create and remove buckets of its own, which lie outside its prefix. False by default. */
  createBuckets?: boolean;
  /** Opens a further store on the same objects or, given a name, on that bucket. Some cases need one to close. */
  reopen?: (bucket?: string) => Promise<ObjectStore>;
}

const isText = (value: unknown): boolean => typeof value === 'string' && value.trim() !== '';
const isPlain = (value: unknown): value is object => Object.prototype.toString.call(value) === '[object Object]';

const RULES: Record<keyof ConformanceOptions, [expected: string, holds: (value: unknown) => boolean]> = {
  known: ['an object with a reason for each case id', (value) => isPlain(value) && Object.values(value).every(isText)],
  timings: ['true or false', (value) => typeof value === 'boolean'],
  timeout: ['milliseconds, or 0 for no limit', (value) => typeof value === 'number' && value >= 0],
  patience: ['milliseconds, above 0', (value) => typeof value === 'number' && value > 0],
  seed: ['a whole number', Number.isSafeInteger],
  bucketName: ['a name', isText],
  createBuckets: ['true or false', (value) => typeof value === 'boolean'],
  reopen: ['a function', (value) => typeof value === 'function'],
};

export function checkOptions(options: ConformanceOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      throw new TypeError(`conformance has no option "${name}"; it has ${Object.keys(RULES).join(', ')}.`);
    }
    const [expected, holds] = RULES[name as keyof ConformanceOptions];
    if (value === undefined || holds(value)) continue;
    throw new TypeError(`The option "${name}" of conformance must be ${expected}, not ${show(value)}.`);
  }
}

let chosenSeed: number | undefined;

/** The same for every target of a process, so that one seed repeats the whole run. */
export function defaultSeed(): number {
  const given = process.env.TSTEST_CONFORMANCE_SEED?.trim();
  chosenSeed ??= randomInt(2 ** 31);
  if (!given) return chosenSeed;
  if (/^-?\d{1,15}$/.test(given)) return Number(given);
  throw new TypeError(`TSTEST_CONFORMANCE_SEED must be a whole number, not ${show(given)}.`);
}
