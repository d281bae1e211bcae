/** How an object's content is read. Comparison and formatting both go by it, so they cannot disagree. */
export type Kind = 'record' | 'array' | 'binary' | 'map' | 'set' | 'error' | 'wrapper' | 'opaque';

export type Fields = Record<PropertyKey, unknown>;

/** Stands for a range of values inside an expected value. The shape is the one Jest and vitest use. */
export interface AsymmetricMatcher {
  asymmetricMatch(value: unknown): boolean;
}

const primitiveOf = (value: object): unknown => value.valueOf();
const entriesOf = (value: object): unknown => [...(value as Iterable<unknown>)];

/** Built-in types that keep their content in internal slots, and the way to get at it. */
const readers = new Map<string, (value: object) => unknown>([
  ['Date', primitiveOf],
  ['Number', primitiveOf],
  ['String', primitiveOf],
  ['Boolean', primitiveOf],
  ['BigInt', primitiveOf],
  ['Symbol', primitiveOf],
  ['RegExp', String],
  ['URL', String],
  ['URLSearchParams', entriesOf],
  ['Headers', entriesOf],
  ['FormData', entriesOf],
]);

const kindsByTag = new Map<string, Kind>([
  ['Map', 'map'],
  ['Set', 'set'],
  ['Error', 'error'],
  ['DOMException', 'error'],
  ['ArrayBuffer', 'binary'],
  ['SharedArrayBuffer', 'binary'],
  ['Arguments', 'record'],
  ['Module', 'record'],
  ['Promise', 'opaque'],
  ['WeakMap', 'opaque'],
  ['WeakSet', 'opaque'],
  ['WeakRef', 'opaque'],
  ['Blob', 'opaque'],
  ['File', 'opaque'],
  ['Request', 'opaque'],
  ['Response', 'opaque'],
]);

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return (isObject(value) || typeof value === 'function') && typeof (value as Fields).then === 'function';
}

export function isAsymmetric(value: unknown): value is AsymmetricMatcher {
  return isObject(value) && typeof value.asymmetricMatch === 'function';
}

/** The built-in type's name, which unlike `instanceof` also holds for values from another realm. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Own enumerable keys, symbols included. */
export function ownKeys(value: object): PropertyKey[] {
  const keys: PropertyKey[] = Object.keys(value);
  for (const symbol of Object.getOwnPropertySymbols(value)) {
    if (Object.prototype.propertyIsEnumerable.call(value, symbol)) keys.push(symbol);
  }
  return keys;
}

export function kindOf(value: object): Kind {
  if (Array.isArray(value)) return 'array';
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return 'record';
  if (ArrayBuffer.isView(value)) return 'binary';
  if (value instanceof Error) return 'error';
  if (value instanceof Map) return 'map';
  if (value instanceof Set) return 'set';
  const tag = tagOf(value);
  const kind = kindsByTag.get(tag);
  if (kind) return kind;
  if (readers.has(tag) || isDomNode(value)) return 'wrapper';
  if (Object.keys(value).length > 0 || (tag === 'Object' && !hasPrivateFields(prototype))) return 'record';
  // With no fields to compare, any two of these would pass as equal.
  return ownReader(value) ? 'wrapper' : 'opaque';
}

/** The value that a 'wrapper' stands for. */
export function unwrap(value: object): unknown {
  if (isDomNode(value)) return (value as Element).outerHTML ?? [...value.childNodes, value.nodeValue];
  return (readers.get(tagOf(value)) ?? ownReader(value))?.(value);
}

/** What an error is compared by: never its stack. */
export function errorFields(error: object): Fields {
  const source = error as Fields;
  const fields: Fields = { ...source, name: source.name, message: source.message };
  delete fields.stack;
  if ('cause' in source) fields.cause = source.cause;
  if (Object.hasOwn(source, 'errors')) fields.errors = source.errors;
  return fields;
}

/** The elements of a typed array, or the bytes of a buffer or a DataView. Nothing is copied. */
export function elementsOf(value: object): Uint8Array {
  if (!ArrayBuffer.isView(value)) return new Uint8Array(value as ArrayBuffer);
  return 'length' in value ? (value as Uint8Array) : new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

function isDomNode(value: object): value is Node {
  return typeof (value as Node).nodeType === 'number' && typeof (value as Node).isEqualNode === 'function';
}

/** The way a class without public fields offers its content, if it does. An iterator would be used up by reading. */
function ownReader(value: object): ((value: object) => unknown) | undefined {
  const source = value as Fields;
  if (typeof source.toJSON === 'function') return (item) => (item as { toJSON(): unknown }).toJSON();
  if (Symbol.iterator in value && !('next' in value)) return entriesOf;
  if (typeof source.valueOf === 'function' && !isObject(value.valueOf())) return primitiveOf;
  if (typeof source.toString === 'function' && !String(value).startsWith('[object ')) return String;
  // A built-in type's getters tell its state, not its content: every unread stream has the same ones.
  return tagOf(value) === 'Object' && getterNames(value).length > 0 ? getterValues : undefined;
}

function getterNames(value: object): string[] {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(([, { get }]) => get);
  return [...own.map(([name]) => name), ...getterNames(prototype)];
}

function getterValues(value: object): Fields {
  return Object.fromEntries(getterNames(value).map((name) => [name, (value as Fields)[name]]));
}

const privateFieldUse = new WeakMap<object, boolean>();

/** Reflection sees neither `#fields` nor the state of a native class; the class's source text is the only sign of them. */
function hasPrivateFields(prototype: object | null): boolean {
  if (prototype === null) return false;
  let found = privateFieldUse.get(prototype);
  if (found === undefined) {
    const type = prototype.constructor;
    const source = typeof type === 'function' ? Function.prototype.toString.call(type) : '';
    const parent = Object.getPrototypeOf(prototype);
    // Every realm's `Object` is native too, but hides nothing.
    const isNative = parent !== null && Object.hasOwn(prototype, 'constructor') && /\[native code\]\s*\}$/.test(source);
    found = isNative || source.includes('this.#') || hasPrivateFields(parent);
    privateFieldUse.set(prototype, found);
  }
  return found;
}
