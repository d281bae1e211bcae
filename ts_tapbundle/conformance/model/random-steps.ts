import type { Arbitrary } from 'fast-check';
import type { Capabilities } from '../../../ts/storage/index.js';
import type { Call, Step } from './step.js';

/** What one kind of run is made of. */
export interface Recipe {
  /** A run for each list. Few keys, so that the steps meet. */
  runs: string[][];
  /** The random steps of a run. */
  length: number;
  /** How often each call is drawn, against the others. */
  weights: Partial<Record<Call, number>>;
  /** Whether calls may carry conditions. */
  conditional?: boolean;
}

/** A list of steps for each run, using only what the provider declares. The seed decides them all. */
export async function randomSteps(recipe: Recipe, can: Readonly<Capabilities>, seed: number): Promise<Step[][]> {
  const fc = await import('fast-check');
  const absent = fc.constant(undefined);
  const perhaps = <T>(allowed: boolean | undefined, value: Arbitrary<T>, freq = 2): Arbitrary<T | undefined> =>
    allowed ? fc.option(value, { nil: undefined, freq }) : absent;
  const { conditional } = recipe;
  const label = perhaps(can.metadata || can.contentHeaders, fc.constantFrom('red', 'blue', 'none'));
  const onWrite = perhaps(conditional && can.conditionalWrites, fc.constantFrom('match', 'stale', 'free'), 3);
  const onRead = perhaps(
    conditional && can.conditionalReads,
    fc.constantFrom('match', 'stale', 'unchanged', 'changed'),
    3,
  );
  // Around the ends of the bodies, which have 0, 3 and 12 bytes.
  const offset = fc.constantFrom(0, 1, 2, 3, 11, 12);
  const range = fc.oneof(
    offset.map((start) => ({ start })),
    fc.tuple(offset, offset).map(([a, b]) => ({ start: Math.min(a, b), end: Math.max(a, b) })),
    offset.map((last) => ({ suffix: last + 1 })),
  );

  function anyStep(keys: string[]): Arbitrary<Step> {
    const key = fc.constantFrom(...keys);
    const start = fc.constantFrom(...keys.flatMap(startsOf));
    const members: Record<Call, Record<string, Arbitrary<unknown>>> = {
      put: {
        key,
        body: fc.constantFrom(undefined, undefined, 'long', 'long', 'empty'),
        streamed: fc.constantFrom(undefined, undefined, true),
        label,
        condition: onWrite,
      },
      get: { key, range: perhaps(can.ranges, range), condition: onRead },
      head: { key, condition: onRead },
      exists: { key },
      delete: { key },
      deleteMany: { keys: fc.array(key, { minLength: 1, maxLength: 3 }) },
      copy: { key, to: key, label, condition: onWrite },
      move: { key, to: key, label, condition: onWrite },
      list: {
        prefix: perhaps(true, start),
        delimiter: perhaps(can.delimiter, fc.constant('/')),
        limit: perhaps(true, fc.constantFrom(1, 2, 3)),
        startAfter: fc.oneof(absent, absent, key, start),
      },
    };
    return fc.oneof(
      ...Object.entries(recipe.weights).map(([call, weight]) => ({
        weight,
        arbitrary: fc.record({ call: fc.constant(call), ...members[call as Call] }) as Arbitrary<Step>,
      })),
    );
  }

  const { length } = recipe;
  const runs = recipe.runs.map((keys) => fc.array(anyStep(keys), { minLength: length, maxLength: length }));
  const [drawn] = fc.sample(fc.tuple(...runs), { seed, numRuns: 1, unbiased: true });
  return recipe.runs.map((keys, index): Step[] => [
    // Whatever the seed, each key is written at the start and looked at in the end.
    ...keys.map((key): Step => ({ call: 'put', key })),
    ...drawn[index],
    ...keys.map((key): Step => ({ call: 'get', key })),
    { call: 'list' },
  ]);
}

function startsOf(key: string): string[] {
  return [...key].map((_, index, characters) => characters.slice(0, index + 1).join(''));
}
