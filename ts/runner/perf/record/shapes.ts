/** Checks one value from a JSON document, and returns a copy of what it knows. `at` names the value in an error. */
export type Shape<Value> = (value: unknown, at: string) => Value;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function refuse(at: string, wanted: string, value: unknown): never {
  if (value === undefined) throw new Error(`${at} is missing`);
  if (isObject(value)) throw new Error(`${at} must be ${wanted}, not an object`);
  if (Array.isArray(value)) throw new Error(`${at} must be ${wanted}, not a list`);
  throw new Error(`${at} must be ${wanted}, not ${typeof value === 'string' ? `"${value.slice(0, 40)}"` : value}`);
}

export function plain<Value>(wanted: string, accepts: (value: unknown) => boolean): Shape<Value> {
  return (value, at) => (accepts(value) ? (value as Value) : refuse(at, wanted, value));
}

export function oneOf<const Value>(...values: Value[]): Shape<Value> {
  return plain(values.join(' or '), (value) => values.includes(value as Value));
}

/** Tools that rewrite JSON often put null for what is absent. */
export function optional<Value>(shape: Shape<Value>): Shape<Value | undefined> {
  return (value, at) => (value === undefined || value === null ? undefined : shape(value, at));
}

export function list<Item>(shape: Shape<Item>): Shape<Item[]> {
  return (value, at) =>
    Array.isArray(value) ? value.map((item, index) => shape(item, `${at}[${index}]`)) : refuse(at, 'a list', value);
}

/** Fields that are not listed are dropped, so a later release may add some. */
export function object<Value>(fields: { [Key in keyof Required<Value>]: Shape<Value[Key]> }): Shape<Value> {
  const shapes: [string, Shape<unknown>][] = Object.entries(fields);
  return (value, at) => {
    if (!isObject(value)) return refuse(at, 'an object', value);
    const copy: Record<string, unknown> = {};
    for (const [key, shape] of shapes) {
      const field = shape(value[key], at ? `${at}.${key}` : key);
      if (field !== undefined) copy[key] = field;
    }
    return copy as Value;
  };
}
