export type Procedure = (...args: never[]) => unknown;
export type Constructor = abstract new (...args: never[]) => unknown;

/** TypeScript's own type for a value that fits anywhere, so that a bare `fn()` can stand in for every callback. */
type Unchecked = ReturnType<JSON['parse']>;
export type UntypedProcedure = (...args: Unchecked[]) => Unchecked;

type ArgumentsOf<T> = T extends (...args: infer A) => unknown
  ? A
  : T extends abstract new (
        ...args: infer A
      ) => unknown
    ? A
    : never;

type ResultOf<T> = T extends (...args: never[]) => infer R
  ? R
  : T extends abstract new (
        ...args: never[]
      ) => infer R
    ? R
    : never;

type Implementation<T> = T | ((...args: ArgumentsOf<T>) => ResultOf<T>);

/** `incomplete` while the call is running. A promise that rejects counts as returned. */
export type MockResult<R> =
  { type: 'return'; value: R } | { type: 'throw'; value: unknown } | { type: 'incomplete'; value: undefined };

interface MockHistory<T> {
  readonly calls: ArgumentsOf<T>[];
  readonly lastCall: ArgumentsOf<T> | undefined;
  readonly results: MockResult<ResultOf<T>>[];
  /** The `this` of each call. */
  readonly contexts: unknown[];
  /** What each call with `new` made. */
  readonly instances: ResultOf<T>[];
}

interface MockControls<T> {
  readonly mock: MockHistory<T>;
  mockImplementation(implementation: Implementation<T>): this;
  /** Each `…Once` serves one call, in the order given, before the lasting behaviour applies. */
  mockImplementationOnce(implementation: Implementation<T>): this;
  mockReturnValue(value: ResultOf<T>): this;
  mockReturnValueOnce(value: ResultOf<T>): this;
  mockResolvedValue(value: Awaited<ResultOf<T>>): this;
  mockResolvedValueOnce(value: Awaited<ResultOf<T>>): this;
  mockRejectedValue(reason: unknown): this;
  mockRejectedValueOnce(reason: unknown): this;
  mockReturnThis(): this;
  /** Names the spy in failures. */
  mockName(name: string): this;
  /** Forgets the calls. */
  mockClear(): this;
  /** Forgets the calls, and goes back to the behaviour that the spy began with. */
  mockReset(): this;
  /** As `mockReset`, and puts back what `spyOn` replaced. */
  mockRestore(): void;
}

/** A function or class that records its calls. */
export type Mock<T extends Procedure | Constructor = UntypedProcedure> = T & MockControls<T>;

export interface SpyOn {
  <T extends object, K extends keyof T>(object: T, key: K, accessor: 'get'): Mock<() => T[K]>;
  <T extends object, K extends keyof T>(object: T, key: K, accessor: 'set'): Mock<(value: T[K]) => void>;
  <T extends object, K extends MethodKey<T>>(object: T, key: K): Mock<Extract<T[K], Procedure | Constructor>>;
}

type MethodKey<T> = { [K in keyof T]-?: NonNullable<T[K]> extends Procedure | Constructor ? K : never }[keyof T];
