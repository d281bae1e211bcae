import { resolve } from 'node:path';
import { parseDuration } from '../../text/index.js';
import { expandHome } from '../typed-path.js';
import { configError } from './config-error.js';

export interface Places {
  /** What a relative path starts from. */
  folder: string;
  home: string;
}

interface Kind {
  /** Completes "must be". */
  expected: string;
  /** Yields undefined for a value that is not of this kind. */
  read(value: unknown, places: Places): unknown;
}

const MIB = 2 ** 20;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])(:|\/|$)/i;
const FLAGS = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
]);
const COLORS = new Map([
  [true, 'always'],
  [false, 'never'],
  [undefined, undefined],
]);

const KINDS = {
  text: fromText('text on one line', (text) => text),
  exact: { expected: 'text in quotes', read: (value) => (typeof value === 'string' ? value : undefined) },
  word: fromText('one word of plain letters and digits, such as us-east-1', (text) => /^[\w.-]*\w$/.exec(text)?.[0]),
  name: fromText('a name such as s3, r2 or local', (text) => /^[\w.+-]+$/.exec(text)?.[0].toLowerCase()),
  url: fromText('an http or https URL, such as http://127.0.0.1:9000', readUrl),
  path: fromText('a path; between double quotes, write each \\ as \\\\ or /', (text, { folder, home }) =>
    resolve(folder, expandHome(text, home)),
  ),
  flag: fromText('true or false', (text) => FLAGS.get(text.toLowerCase())),
  color: fromText('auto, always or never', (text) => {
    const word = text.toLowerCase();
    return ['auto', 'always', 'never'].includes(word) ? word : COLORS.get(FLAGS.get(word));
  }),
  duration: fromText('a duration from 1s to 7d, such as "24h": a signed link cannot last longer', (text) =>
    within(parseDuration(text), 1000, 7 * 86_400_000),
  ),
  concurrency: fromText('a whole number from 1 to 256', (text) =>
    /^\+?\d+(\.0)?$/.test(text) ? within(Number(text), 1, 256) : undefined,
  ),
  partSize: fromText('a size from 5MB to 1GB, such as "8MB"', (text) => within(readSize(text), 5 * MIB, 1024 * MIB)),
  list: {
    expected: 'a list of texts, such as ["./my-plugin.js"]',
    read(value) {
      const items: unknown[] = [value].flat();
      const texts = items.filter((item): item is string => typeof item === 'string' && item.trim() !== '');
      return texts.length === items.length ? texts.map((text) => text.trim()) : undefined;
    },
  },
  table: { expected: 'a table', read: (value) => (isTable(value) ? withNumbers(value) : undefined) },
} satisfies Record<string, Kind>;

export type ValueKind = keyof typeof KINDS;

/** Brings a value as people write it into its one form. A blank one is unset. Errors never quote the value. */
export function readValue(
  kind: ValueKind,
  value: unknown,
  places: Places,
  label: string,
  where?: () => Record<string, string>,
): unknown {
  if (value === undefined || (typeof value === 'string' && value.trim() === '')) return undefined;
  if (kind === 'url' && typeof value === 'string' && value.includes('@')) {
    throw configError(`${label} must not hold keys`, 'Keys go in access_key and secret_key', where?.());
  }
  const { read, expected }: Kind = KINDS[kind];
  const result = read(value, places);
  if (result === undefined) throw configError(`${label} must be ${expected}`, 'Correct it, or remove it', where?.());
  return result;
}

export function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

/** A TOML integer arrives as a bigint. A fraction is refused, since its text as written is lost. */
function fromText(expected: string, read: (text: string, places: Places) => unknown): Kind {
  return {
    expected,
    read(value, places) {
      if (!['string', 'bigint', 'boolean'].includes(typeof value)) return undefined;
      const text = String(value).trim();
      return /\p{Cc}/u.test(text) ? undefined : read(text, places);
    },
  };
}

function within(value: number | undefined, min: number, max: number): number | undefined {
  return value !== undefined && value >= min && value <= max ? value : undefined;
}

/** MB is 1024 × 1024 bytes, as in the AWS CLI, so that "5MB" is S3's smallest part. */
function readSize(text: string): number | undefined {
  const [, amount, prefix] = /^(\d+(?:\.\d{1,2})?)\s?(?:([kmg])i?)?b?$/i.exec(text) ?? [];
  if (!amount) return undefined;
  return Math.round(Number(amount) * 1024 ** (prefix ? 'kmg'.indexOf(prefix.toLowerCase()) + 1 : 0));
}

function readUrl(text: string): string | undefined {
  const full = text.includes('://') ? text : `${LOOPBACK.test(text) ? 'http' : 'https'}://${text}`;
  // "http:/host" and "http//host" would otherwise name a host called http.
  const url = URL.canParse(full) && !/^https?(:\/?|\/+)[^/]/i.test(text.replace('://', '.')) && new URL(full);
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash) return undefined;
  return url.origin + url.pathname.replace(/(?<!\/)\/+$/, '');
}

function withNumbers(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (Array.isArray(value)) return value.map(withNumbers);
  if (!isTable(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, withNumbers(inner)]));
}
