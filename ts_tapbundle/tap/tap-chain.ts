import { type Benchmark, type BenchOptions, checkBenchOptions, type RegisterBench } from './bench/index.js';
import { checkArgument } from './check-argument.js';
import { formatTitle } from './format-title.js';
import type { Session } from './session.js';
import { type Modifiers, mergeModifiers, type Priority } from './suite.js';
import type { TapTest, TestFunction } from './tap-test.js';
import type { TapTools } from './tap-tools.js';

/** A row that is an array is spread into arguments; any other row is one argument. */
type ArgumentsOf<Row> = [Row] extends [readonly unknown[]] ? Columns<Row> : [Row];
/** Turns a union of tuples into one tuple of unions, so that a function may leave out its last parameters. */
type Columns<Row extends readonly unknown[], Found extends unknown[] = []> = number extends Row['length']
  ? Row[number][]
  : Found['length'] extends Row['length']
    ? Found
    : Columns<Row, [...Found, Row[Found['length']]]>;
/** The `[]` makes TypeScript infer rows as tuples. */
type AnyRow = readonly unknown[] | [] | object | string | number | bigint | boolean | symbol | null | undefined;

export interface RegisterTest {
  /** The function may be left out of a test that is marked skip or todo. */
  <T>(name: string, run?: TestFunction<T>, mode?: 'normal' | 'only' | 'skip'): TapTest<T>;
  /** Registers a test for each row. The function gets the row's values, then `tools`. */
  each<Row extends AnyRow>(
    table: readonly Row[],
  ): <T>(name: string, run: (...values: [...ArgumentsOf<Row>, TapTools]) => T | PromiseLike<T>) => TapTest<T>[];
}

export interface RegisterSuite {
  (name: string, body: () => unknown): void;
  each<Row extends AnyRow>(
    table: readonly Row[],
  ): (name: string, body: (...values: [...ArgumentsOf<Row>]) => unknown) => void;
}

/** The part of `tap` that registers tests. Each modifier returns a new chain and leaves this one as it was. */
export class TapChain {
  readonly #session: () => Session;
  readonly #modifiers: Modifiers;
  readonly test: RegisterTest;
  /** Starts the test and goes on to the next without waiting for it. */
  readonly testParallel: RegisterTest;
  /** Registers a test that calls the function again and again, and reports the time a call. It always runs alone. */
  readonly bench: RegisterBench;
  /** Groups tests. The chain's modifiers apply to every test inside. */
  readonly describe: RegisterSuite;

  /** @internal */
  constructor(session: () => Session, modifiers: Modifiers = {}) {
    this.#session = session;
    this.#modifiers = modifiers;
    this.test = testRegistrar(session, modifiers);
    this.testParallel = testRegistrar(session, { ...modifiers, parallel: true });
    this.bench = benchRegistrar(session, modifiers);
    this.describe = suiteRegistrar(session, modifiers);
  }

  get skip(): TapChain {
    return this.#with({ skip: true });
  }

  /** Reports the test as still to be written, without running it. */
  get todo(): TapChain {
    return this.#with({ todo: true });
  }

  /** Skips every test of the file that is not marked so. Fails the file in CI. */
  get only(): TapChain {
    return this.#with({ only: true });
  }

  /** Limits the test function; hooks are not counted. 0 means no limit. */
  timeout(milliseconds: number): TapChain {
    checkArgument('The timeout', 'a number of milliseconds, 0 or more', milliseconds);
    return this.#with({ timeout: milliseconds });
  }

  /** Allows this many further attempts after the first. */
  retry(count: number): TapChain {
    checkArgument('The number of retries', 'a whole number, 0 or more', count);
    return this.#with({ retries: count });
  }

  tags(...tags: string[]): TapChain {
    for (const tag of tags) checkArgument('A tag', 'a string', tag);
    return this.#with({ tags });
  }

  /** A label for reporters. It does not change the order of tests. */
  priority(level: Priority): TapChain {
    checkArgument('The priority', 'a string', level);
    return this.#with({ priority: level });
  }

  parallel(): TapChain {
    return this.#with({ parallel: true });
  }

  #with(modifiers: Modifiers): TapChain {
    return new TapChain(this.#session, mergeModifiers(this.#modifiers, modifiers));
  }
}

type RowFunction = (...values: unknown[]) => unknown;

function testRegistrar(session: () => Session, modifiers: Modifiers): RegisterTest {
  const register = (name: string, run?: TestFunction<unknown>, mode: unknown = 'normal'): TapTest => {
    if (mode === 'only' || mode === 'skip') return session().addTest(name, run, { ...modifiers, [mode]: true });
    if (mode === 'normal') return session().addTest(name, run, modifiers);
    throw new TypeError(
      `The test "${name}" takes no such third argument. Write tap.timeout(ms).retry(n).test(name, fn).`,
    );
  };
  const each = (table: readonly unknown[]) => (name: string, run: RowFunction) =>
    mapRows(table, name, run, (title, values) => register(title, (tools) => run(...values, tools)));
  return Object.assign(register, { each }) as RegisterTest;
}

function benchRegistrar(session: () => Session, modifiers: Modifiers): RegisterBench {
  const register = (name: string, run: Benchmark['run'], options: BenchOptions<unknown, unknown> = {}): TapTest => {
    checkArgument("A benchmark's name", 'a string', name);
    if (typeof run !== 'object') checkBenchOptions(name, options);
    return session().addTest(
      name,
      run as TestFunction<unknown>,
      { ...modifiers, parallel: false },
      { ...options, run },
    );
  };
  return register as RegisterBench;
}

function suiteRegistrar(session: () => Session, modifiers: Modifiers): RegisterSuite {
  const register = (name: string, body: () => unknown): void => session().addSuite(name, body, modifiers);
  const each = (table: readonly unknown[]) => (name: string, body: RowFunction) => {
    mapRows(table, name, body, (title, values) => register(title, () => body(...values)));
  };
  return Object.assign(register, { each }) as RegisterSuite;
}

function mapRows<T>(
  table: readonly unknown[],
  name: string,
  run: RowFunction,
  register: (title: string, values: unknown[]) => T,
): T[] {
  checkArgument('The name', 'a string', name);
  checkArgument(`The table of "${name}"`, 'an array with at least one row', table);
  checkArgument(`The body of "${name}"`, 'a function, and not a generator', run);
  if ('raw' in table) throw new TypeError(`The table of "${name}" is a template string. Write it as an array of rows.`);
  return Array.from(table, (row, index) => {
    const values = Array.isArray(row) ? row : [row];
    return register(formatTitle(name, values, index), values);
  });
}
