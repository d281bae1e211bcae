import { evaluate } from './evaluate.js';
import { builtInMatchers, type Matcher } from './matchers/index.js';
import type { Subject } from './subject.js';
import { brief, type Fields, format } from './values/index.js';

const namespaces = ['string', 'array', 'object', 'number', 'function', 'date', 'type', 'boolean'];

/**
 * What `expect` returns. Matchers live on the prototype, so making one costs two small objects. A modifier returns a
 * new chain: an assertion kept in a variable is not changed by its use.
 */
export class Chain {
  readonly #subject: Subject;

  constructor(subject: Subject) {
    this.#subject = subject;
  }

  /** Adds a matcher to every chain, or replaces the one of that name. */
  static define(name: string, matcher: Matcher): void {
    function method(this: Chain, ...args: unknown[]): unknown {
      return evaluate(this.#subject, { name, matcher, args, method }) ?? this;
    }
    Object.defineProperty(Chain.prototype, name, { value: method, configurable: true, writable: true });
  }

  get not(): Chain {
    return this.#with({ isNot: !this.#subject.isNot });
  }

  get resolves(): Chain {
    return this.#with({ promise: 'resolves' });
  }

  get rejects(): Chain {
    return this.#with({ promise: 'rejects' });
  }

  withTimeout(milliseconds: number): Chain {
    if (!(milliseconds >= 0)) throw new TypeError(`withTimeout needs milliseconds, but got ${brief(milliseconds)}`);
    return this.#with({ timeout: milliseconds });
  }

  timeout(milliseconds: number): Chain {
    return this.withTimeout(milliseconds);
  }

  property(key: PropertyKey): Chain {
    return this.#with({ path: [...(this.#subject.path ?? []), key] });
  }

  arrayItem(index: number): Chain {
    return this.property(index);
  }

  setFailMessage(failMessage: string): Chain {
    return this.#with({ failMessage });
  }

  setSuccessMessage(): Chain {
    return this;
  }

  log(): Chain {
    const { value, path = [] } = this.#subject;
    console.log(format(path.reduce<unknown>((owner, key) => (owner as Fields | undefined)?.[key], value)));
    return this;
  }

  #with(changes: Partial<Subject>): Chain {
    return new Chain({ ...this.#subject, ...changes });
  }
}

for (const [name, matcher] of Object.entries(builtInMatchers)) Chain.define(name, matcher);

for (const name of namespaces) {
  Object.defineProperty(Chain.prototype, name, {
    get(this: Chain): Chain {
      return this;
    },
  });
}

// Only a name that no matcher has gets this far. Throwing on access also catches one that is never called.
Object.setPrototypeOf(
  Chain.prototype,
  new Proxy(
    {},
    {
      get(target, name, receiver): unknown {
        if (typeof name === 'symbol' || name in target || name === 'toJSON' || !name.startsWith('to')) {
          return Reflect.get(target, name, receiver);
        }
        const error = new TypeError(`There is no matcher "${name}". Check the spelling, or add it with expect.extend.`);
        Error.captureStackTrace?.(error, this.get);
        throw error;
      },
    },
  ),
);
