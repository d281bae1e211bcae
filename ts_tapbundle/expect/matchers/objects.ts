import { brief, type Fields, formatPath } from '../values/index.js';
import { compare, type Matcher, Misuse, type Verdict, withDetail } from './matcher.js';
import { requireArray, requireObject } from './require.js';

export const objectMatchers = {
  toMatchObject: (received, expected) => compare(requireObject(received), requireObject(expected), 'subset'),
  toHaveProperty: hasProperty,
  toHaveDeepProperty: hasProperty,
  toHaveOwnProperty: (received, key, ...value) => {
    const owner = fieldsOf(received);
    const name = requireKey(key);
    return Object.hasOwn(owner, name) && (value.length === 0 || compare(owner[name], value[0], 'content'));
  },
  toHaveKeys: (received, keys) => hasKeys(fieldsOf(received), keys, Reflect.has),
  toHaveOwnKeys: (received, keys) => hasKeys(fieldsOf(received), keys, Object.hasOwn),
} satisfies Record<string, Matcher>;

function hasProperty(received: unknown, path: unknown, ...value: unknown[]): Verdict {
  const keys = keysOf(fieldsOf(received), path);
  let current = received;
  for (const [index, key] of keys.entries()) {
    if (current === null || current === undefined || !(key in Object(current))) {
      return withDetail(false, () => `there is no ${formatPath(keys.slice(0, index + 1))}`);
    }
    current = (current as Fields)[key];
  }
  return value.length === 0 || compare(current, value[0], 'content');
}

/** A string is one key if the object has such a key, and otherwise a path such as `a.b[0].c`. */
function keysOf(owner: Fields, path: unknown): PropertyKey[] {
  if (Array.isArray(path)) {
    if (path.length === 0) throw new Misuse('a path with at least one key', path);
    return path.map(requireKey);
  }
  const key = requireKey(path);
  return typeof key !== 'string' || key in owner ? [key] : (key.match(/[^.[\]]+/g) ?? [key]);
}

function hasKeys(owner: Fields, keys: unknown, has: (owner: object, key: PropertyKey) => boolean): Verdict {
  const missing = requireArray(keys).filter((key) => !has(owner, requireKey(key)));
  return missing.length === 0 || withDetail(false, () => `it lacks ${brief(missing)}`);
}

function fieldsOf(received: unknown): Fields {
  return typeof received === 'string' ? Object(received) : requireObject(received);
}

function requireKey(key: unknown): PropertyKey {
  if (typeof key === 'string' || typeof key === 'number' || typeof key === 'symbol') return key;
  throw new Misuse('a property name', key);
}
