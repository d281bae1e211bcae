import { type ArgumentKind, checkArgument } from '../check-argument.js';
import type { TapTest } from '../tap-test.js';
import type { TapTools } from '../tap-tools.js';

/** How long a benchmark is measured. */
export interface BenchTiming {
  /** Milliseconds of sampling. The default is 800. */
  time?: number;
  /** Milliseconds of calls that are not counted, before the sampling. The default is a quarter of `time`. */
  warmup?: number;
  /** Samples to take however long that lasts. The default is 10, and down to 3 for a function that takes seconds. */
  minSamples?: number;
}

/** None of the four functions is timed, and each may be async. */
export interface BenchOptions<Shared = undefined, Input = Shared> extends BenchTiming {
  /** Runs once, before the first call. Its value goes to `setupEach` or, without that, to every call. */
  setup?: (tools: TapTools) => Shared | PromiseLike<Shared>;
  /** Runs once after the last call, even a failed one. */
  teardown?: (shared: Shared, tools: TapTools) => unknown;
  /** Runs before every call, which gets its value. */
  setupEach?: (shared: Shared, tools: TapTools) => Input | PromiseLike<Input>;
  /** Runs after every call, even a failed one. */
  teardownEach?: (input: Input, tools: TapTools) => unknown;
}

export interface RegisterBench {
  /** The function may be left out of a benchmark that is marked skip or todo. */
  (
    name: string,
    run?: (tools: TapTools) => unknown,
    options?: BenchOptions & { setup?: undefined; setupEach?: undefined },
  ): TapTest<void>;
  /** The function gets the value of `setup`, then `tools`. Where `setup` takes `tools`, give that value's type here. */
  <Shared>(
    name: string,
    run: (shared: Shared, tools: TapTools) => unknown,
    options: BenchOptions<Shared> & { setup: object; setupEach?: undefined },
  ): TapTest<void>;
  /** The function gets the value of `setupEach`, then `tools`. Where `setupEach` has parameters, give that value's type here. */
  <Input, Shared = undefined>(
    name: string,
    run: (input: Input, tools: TapTools) => unknown,
    options: BenchOptions<Shared, Input> & { setupEach: object },
  ): TapTest<void>;
}

export interface Benchmark extends BenchOptions<unknown, unknown> {
  run: (input: unknown, tools: TapTools) => unknown;
}

const FUNCTION = 'a function, and not a generator';
const KINDS: Record<keyof BenchOptions, ArgumentKind> = {
  time: 'a number of milliseconds from 0 to 600,000',
  warmup: 'a number of milliseconds from 0 to 600,000',
  minSamples: 'a whole number from 1 to 10,000',
  setup: FUNCTION,
  teardown: FUNCTION,
  setupEach: FUNCTION,
  teardownEach: FUNCTION,
};

/** An unknown option is refused, as a misspelt set-up would have something else measured. */
export function checkBenchOptions(name: string, options: BenchOptions<unknown, unknown>): void {
  checkArgument(`The options of the benchmark "${name}"`, 'an object', options);
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(KINDS, key)) {
      throw new TypeError(
        `The benchmark "${name}" has no option "${key}". The options are ${Object.keys(KINDS).join(', ')}.`,
      );
    }
    if (value === undefined) continue;
    checkArgument(`The option "${key}" of the benchmark "${name}"`, KINDS[key as keyof BenchOptions], value);
  }
}
