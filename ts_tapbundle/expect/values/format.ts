import {
  elementsOf,
  errorFields,
  type Fields,
  isAsymmetric,
  isObject,
  type Kind,
  kindOf,
  ownKeys,
  tagOf,
  unwrap,
} from './kind-of.js';

/** Text, or a value whose text goes in that place. */
type Part = string | { value: unknown };

/** An object as a bracketed list. Items are made on demand, so a size limit also limits the work. */
interface Layout {
  open: string;
  items?: Iterable<Part[]>;
  close?: string;
  inline?: boolean;
}

/** Past this depth lines move no further right; otherwise the text would grow with the square of the depth. */
const DEEPEST_INDENT = 40;
const BYTES_PER_LINE = 16;
const BRIEF_LENGTH = 100;

/**
 * The whole of a value as text, one property a line, keys sorted. This is also the form of a stored snapshot:
 * nothing is left out, and a change to the output invalidates users' snapshots.
 */
export function format(value: unknown): string {
  return excerpt(value, Number.POSITIVE_INFINITY);
}

/** As `format`, but cut after `limit` characters and then longer than `limit`, ending in '…'. */
export function excerpt(value: unknown, limit: number): string {
  return write(value, limit, true);
}

/** A value on one short line, for a message. */
export function brief(value: unknown): string {
  return write(value, BRIEF_LENGTH, false).replaceAll('\n', '\\n');
}

function write(root: unknown, limit: number, multiline: boolean): string {
  const stack: { parts: Iterator<Part>; owner?: object; depth: number }[] = [
    { parts: [{ value: root }].values(), depth: 0 },
  ];
  const ancestors = new Map<object, number>();
  let text = '';
  while (stack.length > 0 && text.length <= limit) {
    const { parts, owner, depth } = stack[stack.length - 1];
    const next = parts.next();
    if (next.done) {
      if (owner) ancestors.delete(owner);
      stack.pop();
    } else if (typeof next.value === 'string') {
      text += next.value;
    } else {
      const { value } = next.value;
      if (!isObject(value)) {
        text += formatPrimitive(typeof value === 'string' ? value.slice(0, limit) : value);
      } else if (ancestors.has(value)) {
        text += `[Circular ^${stack.length - (ancestors.get(value) as number)}]`;
      } else {
        const layout = isAsymmetric(value) ? matcherLayout(value) : layouts[kindOf(value)](value);
        ancestors.set(value, stack.length);
        const inner = layout.inline ? depth : depth + 1;
        stack.push({ parts: partsOf(layout, depth, multiline && !layout.inline), owner: value, depth: inner });
      }
    }
  }
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}

function* partsOf({ open, items = [], close = '' }: Layout, depth: number, multiline: boolean): Generator<Part> {
  yield open;
  let empty = true;
  for (const item of items) {
    if (multiline) yield lineBreak(depth + 1);
    else if (!empty) yield ', ';
    yield* item;
    if (multiline) yield ',';
    empty = false;
  }
  yield multiline && !empty ? lineBreak(depth) + close : close;
}

function lineBreak(depth: number): string {
  return `\n${'  '.repeat(Math.min(depth, DEEPEST_INDENT))}`;
}

const layouts: Record<Kind, (value: Fields) => Layout> = {
  record: (value) => ({ open: `${prefix(value, 'Object')}{`, items: fieldItems(value, ownKeys(value)), close: '}' }),
  array: (value) => ({ open: `${prefix(value, 'Array')}[`, items: arrayItems(value), close: ']' }),
  binary: (value) => ({ open: `${className(value)} [`, items: binaryItems(elementsOf(value)), close: ']' }),
  map: (value) => ({ open: `${className(value)} {`, items: mapItems(value), close: '}' }),
  set: (value) => ({ open: `${className(value)} {`, items: setItems(value), close: '}' }),
  error: (value) => {
    const fields = errorFields(value);
    if (fields.name === className(value)) delete fields.name;
    return { open: `${className(value)} {`, items: fieldItems(fields, ownKeys(fields)), close: '}' };
  },
  wrapper: (value) => {
    const content = unwrap(value);
    const tag = tagOf(value);
    if (tag === 'RegExp') return { open: content as string };
    const shown = tag === 'Date' ? (new Date(content as number).toJSON() ?? 'invalid') : { value: content };
    return { open: `${tag === 'Date' ? tag : className(value)}(`, items: [[shown]], close: ')', inline: true };
  },
  opaque: (value) => ({ open: `[${className(value)}]` }),
};

/** Our own matchers hold the call that made them; those of other libraries name themselves. */
function matcherLayout(matcher: object): Layout {
  const { label, args, toAsymmetricMatcher } = matcher as Fields;
  if (typeof label === 'string' && Array.isArray(args)) {
    return { open: `${label}(`, items: setItems(args), close: ')', inline: true };
  }
  return { open: typeof toAsymmetricMatcher === 'function' ? toAsymmetricMatcher.call(matcher) : '[Matcher]' };
}

function className(value: object): string {
  const name: unknown = Object.getPrototypeOf(value)?.constructor?.name;
  return typeof name === 'string' && name !== '' ? name : tagOf(value);
}

function prefix(value: object, plainName: string): string {
  const name = className(value);
  return name === plainName ? '' : `${name} `;
}

function* fieldItems(fields: Fields, keys: PropertyKey[]): Generator<Part[]> {
  const names = keys.filter((key) => typeof key === 'string').sort();
  for (const key of [...names, ...keys.filter((key) => typeof key === 'symbol')]) {
    yield [{ value: key }, ': ', readField(fields, key)];
  }
}

/** A getter that throws must not hide the failure that is being described. */
function readField(fields: Fields, key: PropertyKey): Part {
  try {
    return { value: fields[key] };
  } catch {
    return '[getter threw]';
  }
}

function* arrayItems(array: Fields): Generator<Part[]> {
  const length = array.length as number;
  for (let index = 0; index < length; index++) yield [index in array ? readField(array, index) : '<empty>'];
  const named = ownKeys(array).filter((key) => typeof key !== 'string' || !/^(0|[1-9]\d*)$/.test(key));
  yield* fieldItems(array, named);
}

function* binaryItems(elements: Uint8Array): Generator<Part[]> {
  const formatElement = tagOf(elements) === 'Uint8Array' ? formatByte : formatPrimitive;
  for (let start = 0; start < elements.length; start += BYTES_PER_LINE) {
    const line = Uint8Array.prototype.subarray.call(elements, start, start + BYTES_PER_LINE);
    yield [Array.from(line, formatElement).join(' ')];
  }
}

function* mapItems(map: object): Generator<Part[]> {
  for (const [key, value] of map as Map<unknown, unknown>) yield [{ value: key }, ' => ', { value }];
}

function* setItems(set: object): Generator<Part[]> {
  for (const value of set as Set<unknown>) yield [{ value }];
}

function formatByte(byte: number): string {
  return byte.toString(16).padStart(2, '0');
}

function formatPrimitive(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `[Function ${value.name || 'anonymous'}]`;
  if (typeof value === 'symbol') return `Symbol(${value.description === undefined ? '' : quote(value.description)})`;
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Line feeds stay, so that texts diff by line. Whatever else the eye would miss is escaped. */
function quote(text: string): string {
  const escaped = JSON.stringify(text).replace(
    /\\.|[\u007f-\u00a0\u00ad\u2000-\u200f\u2028-\u202f\u2060-\u2069\ufeff]/g,
    (found) => {
      if (found[0] === '\\') return found === '\\n' ? '\n' : found;
      return `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`;
    },
  );
  return escaped;
}
