import { firstDifferingIndex } from './first-differing-index.js';
import { brief } from './format.js';
import {
  elementsOf,
  errorFields,
  type Fields,
  isAsymmetric,
  isObject,
  kindOf,
  ownKeys,
  tagOf,
  unwrap,
} from './kind-of.js';

/**
 * - `content`: classes, properties that are undefined, holes in arrays and the sign of zero make no difference.
 * - `strict`: they all do.
 * - `subset`: as `content`, and the actual value's objects may have more properties, at any depth.
 */
export type Comparison = 'content' | 'strict' | 'subset';

/** Two values at the same place in the actual and the expected value. */
export interface Pair {
  actual: unknown;
  expected: unknown;
  key?: PropertyKey;
  parent?: Pair;
  /** Why they differ, where the values do not show it. */
  reason?: string;
}

/** Most comparisons end within this many objects, and so never pay for the record of pairs that stops cycles. */
const UNTRACKED_PAIRS = 64;

/** Up to this many members of a set, trying each against each is cheaper than an index. */
const FEW_MEMBERS = 32;

export function equals(actual: unknown, expected: unknown, comparison: Comparison = 'content'): boolean {
  return firstDifference(actual, expected, comparison) === undefined;
}

/** A place where the two values differ, or undefined when they are equal. */
export function firstDifference(actual: unknown, expected: unknown, comparison: Comparison): Pair | undefined {
  return Object.is(actual, expected) ? undefined : new Walk(comparison).run({ actual, expected });
}

/** One comparison. It keeps its own stack, so the depth of a value is not limited by the call stack's. */
class Walk {
  private pending: Pair[] = [];
  private visits = 0;
  private metMatcher = false;
  private assumed?: Map<unknown, Set<unknown>>;
  private readonly assumedInOrder: Pair[] = [];

  constructor(private readonly comparison: Comparison) {}

  run(root: Pair): Pair | undefined {
    const outer = this.pending;
    this.pending = [root];
    let difference: Pair | undefined;
    while (!difference && this.pending.length > 0) {
      const pair = this.pending.pop() as Pair;
      const first = this.pending.length;
      difference = this.compare(pair);
      reverseFrom(this.pending, first);
    }
    this.pending = outer;
    return difference;
  }

  private compare(pair: Pair): Pair | undefined {
    const { actual, expected } = pair;
    if (this.same(actual, expected)) return undefined;
    if (isAsymmetric(expected)) {
      this.metMatcher = true;
      return expected.asymmetricMatch(actual) ? undefined : pair;
    }
    if (!isObject(actual) || !isObject(expected)) {
      return typeof actual === 'function' && typeof expected === 'function' ? byIdentity(pair) : pair;
    }
    if (++this.visits > UNTRACKED_PAIRS && !this.assume(pair)) return undefined;
    const kind = kindOf(expected);
    if (this.comparison === 'subset' && kind === 'record') return this.subset(pair, actual, expected);
    if (kind !== kindOf(actual)) return pair;
    if (this.comparison === 'strict' && Object.getPrototypeOf(actual) !== Object.getPrototypeOf(expected)) {
      return { ...pair, reason: 'their classes differ' };
    }
    return this[kind](pair, actual, expected);
  }

  private same(actual: unknown, expected: unknown): boolean {
    return Object.is(actual, expected) || (actual === expected && this.comparison !== 'strict');
  }

  /** Takes a pair as equal from now on, which is what ends a cycle. False when it already was. */
  private assume(pair: Pair): boolean {
    this.assumed ??= new Map();
    const partners = this.assumed.get(pair.actual) ?? new Set();
    if (partners.has(pair.expected)) return false;
    this.assumed.set(pair.actual, partners.add(pair.expected));
    this.assumedInOrder.push(pair);
    return true;
  }

  /** Compares two members on trial. What a failed trial assumed is forgotten. */
  private trial(actual: unknown, expected: unknown): boolean {
    const mark = this.assumedInOrder.length;
    if (!this.run({ actual, expected })) return true;
    for (const pair of this.assumedInOrder.splice(mark)) this.assumed?.get(pair.actual)?.delete(pair.expected);
    return false;
  }

  private descend(parent: Pair, key: PropertyKey | undefined, actual: unknown, expected: unknown): undefined {
    if (!this.same(actual, expected)) this.pending.push({ actual, expected, key, parent });
  }

  // One method for each kind of object.

  protected record(pair: Pair, actual: Fields, expected: Fields): Pair | undefined {
    const strict = this.comparison === 'strict';
    for (const key of ownKeys(expected)) {
      const present = Object.hasOwn(actual, key);
      if (strict && !present) return absent(pair, key, undefined, expected[key], 'the property is missing');
      this.descend(pair, key, present ? actual[key] : undefined, expected[key]);
    }
    for (const key of ownKeys(actual)) {
      if (Object.prototype.propertyIsEnumerable.call(expected, key)) continue;
      if (strict || actual[key] !== undefined) {
        return absent(pair, key, actual[key], undefined, 'the property was not expected');
      }
    }
    return undefined;
  }

  private subset(pair: Pair, actual: Fields, expected: Fields): Pair | undefined {
    for (const key of ownKeys(expected)) {
      if (!(key in actual)) return absent(pair, key, undefined, expected[key], 'the property is missing');
      this.descend(pair, key, actual[key], expected[key]);
    }
    return undefined;
  }

  protected array(pair: Pair, actual: Fields, expected: Fields): Pair | undefined {
    const length = expected.length as number;
    if (actual.length !== length) return { ...pair, reason: `the length is ${actual.length}, not ${length}` };
    if (this.comparison === 'strict') return this.record(pair, actual, expected);
    for (let index = 0; index < length; index++) this.descend(pair, index, actual[index], expected[index]);
    return undefined;
  }

  protected binary(pair: Pair, actual: object, expected: object): Pair | undefined {
    if (tagOf(actual) !== tagOf(expected)) return { ...pair, reason: 'their types differ' };
    const [left, right] = [elementsOf(actual), elementsOf(expected)];
    const index = firstDifferingIndex(left, right, this.comparison === 'strict');
    if (index < 0) return undefined;
    const lengths = left.length === right.length ? '' : `, and the length is ${left.length}, not ${right.length}`;
    return { ...pair, reason: `they first differ at offset ${index}${lengths}` };
  }

  protected error(pair: Pair, actual: object, expected: object): Pair | undefined {
    return this[this.comparison === 'subset' ? 'subset' : 'record'](pair, errorFields(actual), errorFields(expected));
  }

  protected wrapper(pair: Pair, actual: object, expected: object): Pair | undefined {
    if (tagOf(actual) !== tagOf(expected)) return pair;
    return this.trial(unwrap(actual), unwrap(expected)) ? undefined : pair;
  }

  protected opaque(pair: Pair): Pair {
    return byIdentity(pair);
  }

  protected set(pair: Pair, actual: object, expected: object): Pair | undefined {
    const [left, right] = [actual as Set<unknown>, expected as Set<unknown>];
    if (left.size !== right.size) return { ...pair, reason: `the size is ${left.size}, not ${right.size}` };
    return this.pairUp(
      pair,
      [...left].filter((member) => !right.has(member)),
      [...right].filter((member) => !left.has(member)),
    );
  }

  protected map(pair: Pair, actual: object, expected: object): Pair | undefined {
    const [left, right] = [actual as Map<unknown, unknown>, expected as Map<unknown, unknown>];
    if (left.size !== right.size) return { ...pair, reason: `the size is ${left.size}, not ${right.size}` };
    const wanted: unknown[] = [];
    for (const [key, value] of right) {
      if (isObject(key) || !left.has(key)) wanted.push([key, value]);
      else this.descend(pair, typeof key === 'number' ? key : String(key), left.get(key), value);
    }
    const offered = [...left].filter(([key]) => isObject(key) || !right.has(key));
    return this.pairUp(pair, offered, wanted);
  }

  /** Gives each wanted member an equal offered member of its own, in any order. */
  private pairUp(pair: Pair, offered: unknown[], wanted: unknown[]): Pair | undefined {
    if (wanted.length === 1) return this.descend(pair, undefined, offered[0], wanted[0]);
    const free = new Set(offered.keys());
    const holders = new Map<number, unknown>();
    const lookAlikes = offered.length > FEW_MEMBERS ? indexByText(offered) : undefined;
    function* candidates(member: unknown): Generator<number> {
      const likely = lookAlikes?.get(brief(member));
      for (const index of likely ?? []) {
        if (free.has(index)) yield index;
        else likely?.delete(index);
      }
      yield* free;
    }
    const place = (member: unknown, tried: Set<number>): boolean => {
      for (const index of candidates(member)) {
        if (!this.trial(offered[index], member)) continue;
        holders.set(index, member);
        return free.delete(index);
      }
      // A matcher or a subset fits several members, so an earlier choice may have to give way.
      if (!this.metMatcher && this.comparison !== 'subset') return false;
      for (const [index, holder] of holders) {
        if (tried.has(index) || !this.trial(offered[index], member) || !place(holder, tried.add(index))) continue;
        holders.set(index, member);
        return true;
      }
      return false;
    };
    for (const member of wanted) {
      if (!place(member, new Set())) return { ...pair, reason: 'their members differ' };
    }
    return undefined;
  }
}

/** Equal members mostly read alike, so this tells where to look first. */
function indexByText(members: unknown[]): Map<string, Set<number>> {
  const indexes = new Map<string, Set<number>>();
  for (const [index, member] of members.entries()) {
    const text = brief(member);
    indexes.set(text, (indexes.get(text) ?? new Set<number>()).add(index));
  }
  return indexes;
}

function absent(parent: Pair, key: PropertyKey, actual: unknown, expected: unknown, reason: string): Pair {
  return { actual, expected, key, parent, reason };
}

function byIdentity(pair: Pair): Pair {
  return { ...pair, reason: 'their content cannot be seen, so each is equal only to itself' };
}

/** Turns the newest pairs around, so that the stack hands them back in the order they were found. */
function reverseFrom(pairs: Pair[], first: number): void {
  for (let low = first, high = pairs.length - 1; low < high; low++, high--) {
    const pair = pairs[low];
    pairs[low] = pairs[high];
    pairs[high] = pair;
  }
}
