import { quote, StorageError } from './storage-error.js';
import type { CustomConfig } from './store-config.js';

type Kind = 'string' | 'boolean' | 'number' | 'object';

const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

/** Each reader also takes the setting as text, which is how a URL gives it. */
const KINDS: Record<Kind, { expected: string; read(value: unknown): unknown }> = {
  string: { expected: 'a string', read: (value) => (typeof value === 'string' ? value : undefined) },
  boolean: { expected: 'true or false', read: (value) => BOOLEANS.get(String(value).toLowerCase()) },
  number: {
    expected: 'a whole number above 0',
    read: (value) => (/^[1-9]\d{0,14}$/.test(String(value)) ? Number(value) : undefined),
  },
  object: { expected: 'an object', read: (value) => (typeof value === 'object' && value !== null ? value : undefined) },
};

/** Checks a config against the settings that its provider has. Messages never repeat a value, which may be secret. */
export function readSettings<T extends { provider: string }>(
  config: CustomConfig,
  kinds: Record<Exclude<keyof T, 'provider'>, Kind>,
): Partial<T> {
  const settings: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(config)) {
    if (name === 'provider' || value === undefined) continue;
    if (!Object.hasOwn(kinds, name)) {
      const known = Object.keys(kinds).join(', ');
      throw invalidConfig(`The ${config.provider} provider has no setting ${quote(name)}. Its settings are ${known}.`);
    }
    const { read, expected } = KINDS[kinds[name as keyof typeof kinds]];
    settings[name] = read(value);
    if (settings[name] === undefined) throw invalidConfig(`The setting "${name}" must be ${expected}.`);
  }
  return settings as Partial<T>;
}

/** What lies between a URL's scheme and its query, untouched, and the query as settings. */
export function splitUrl(url: string): { location: string; query: Record<string, string> } {
  const rest = url.slice(url.indexOf(':') + 1);
  const mark = rest.indexOf('?');
  if (mark < 0) return { location: rest, query: {} };
  return { location: rest.slice(0, mark), query: Object.fromEntries(new URLSearchParams(rest.slice(mark + 1))) };
}

export function invalidConfig(message: string): StorageError {
  return new StorageError('InvalidConfig', message);
}
