import { checkArgument } from '../check-argument.js';
import type { Constructor, Mock, MockResult, Procedure, UntypedProcedure } from './types.js';

export type Callable = (this: unknown, ...args: unknown[]) => unknown;

class History {
  readonly calls: unknown[][] = [];
  readonly results: MockResult<unknown>[] = [];
  readonly contexts: unknown[] = [];
  readonly instances: unknown[] = [];

  get lastCall(): unknown[] | undefined {
    return this.calls.at(-1);
  }
}

/** Each gives a spy two methods: the one named, and the one that ends in `Once`. */
const BEHAVIOURS: Record<string, (argument: unknown) => Callable> = {
  mockImplementation: (implementation) => {
    checkArgument("A spy's implementation", 'a function', implementation);
    return implementation as Callable;
  },
  mockReturnValue: (value) => () => value,
  mockResolvedValue: (value) => () => Promise.resolve(value),
  mockRejectedValue: (reason) => () => Promise.reject(reason),
};

/** Makes a function that records its calls, and runs the implementation if there is one. */
export function fn<T extends Procedure | Constructor = UntypedProcedure>(implementation?: T): Mock<T> {
  if (implementation !== undefined) checkArgument('The argument of fn', 'a function', implementation);
  return createSpy(implementation as Callable | undefined, implementation?.name || 'spy') as unknown as Mock<T>;
}

export function createSpy(original: Callable | undefined, name: string, onRestore?: () => void): Mock {
  let history = new History();
  let lasting = original;
  const queued: Callable[] = [];

  function spy(this: unknown, ...args: unknown[]): unknown {
    const { calls, contexts, instances, results } = history;
    const index = calls.push(args) - 1;
    contexts[index] = this;
    results[index] = { type: 'incomplete', value: undefined };
    const behaviour = queued.shift() ?? lasting;
    try {
      const value = new.target ? construct(behaviour, this, args, new.target) : behaviour?.apply(this, args);
      if (new.target) {
        instances.push(value);
        contexts[index] = value;
      }
      results[index] = { type: 'return', value };
      return value;
    } catch (thrown) {
      results[index] = { type: 'throw', value: thrown };
      throw thrown;
    }
  }

  function construct(behaviour: Callable | undefined, self: unknown, args: unknown[], target: unknown): unknown {
    if (behaviour?.prototype) {
      // A stand-in class keeps its own methods.
      const bringsMethods = behaviour !== original && Reflect.ownKeys(behaviour.prototype).length > 1;
      return Reflect.construct(behaviour, args, target === spy && bringsMethods ? behaviour : (target as Callable));
    }
    const made = behaviour?.apply(self, args);
    return Object(made) === made ? made : self;
  }

  const define = (key: string, value: unknown): void =>
    void Object.defineProperty(spy, key, { value, configurable: true, writable: true });
  const chainable = (key: string, change: (argument: unknown) => unknown): void =>
    define(key, (argument: unknown) => {
      change(argument);
      return spy;
    });
  const reset = (): void => {
    history = new History();
    lasting = original;
    queued.length = 0;
  };

  if (original) {
    // Static members and `instanceof` work as on the original.
    Object.setPrototypeOf(spy, original);
    if (original.prototype) spy.prototype = original.prototype;
    define('length', original.length);
    // Otherwise util.promisify would take the original's own promise form, and go round the spy.
    Object.defineProperty(spy, Symbol.for('nodejs.util.promisify.custom'), { configurable: true, writable: true });
  }
  define('name', name);
  Object.defineProperty(spy, 'mock', { get: () => history });
  for (const [key, toBehaviour] of Object.entries(BEHAVIOURS)) {
    chainable(key, (argument) => (lasting = toBehaviour(argument)));
    chainable(`${key}Once`, (argument) => queued.push(toBehaviour(argument)));
  }
  chainable('mockReturnThis', () => (lasting = returnThis));
  chainable('mockName', (newName) => define('name', String(newName)));
  chainable('mockClear', () => (history = new History()));
  chainable('mockReset', reset);
  define('mockRestore', () => {
    reset();
    onRestore?.();
  });
  return spy as unknown as Mock;
}

function returnThis(this: unknown): unknown {
  return this;
}
