import { resolve } from 'node:path';
import { parseDuration } from '../../../text/index.js';
import { ConfigError } from '../../check-config.js';
import { CONFIG_SCHEMA, type Shape } from '../../config-schema.js';

export interface Places {
  /** What relative paths start from. */
  folder: string;
  home: string;
}

const FLAGS = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
]);

export function isSection(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

/**
 * Brings settings as people write them into the form that code gives: names in any letter case, numbers and flags as
 * text, units, relative paths. What it cannot read stays as it is, for checkConfig to refuse.
 */
export function normalise(value: unknown, places: Places, shape: Shape = CONFIG_SCHEMA, path = ''): unknown {
  if (value === null || value === undefined) return undefined;
  if (shape.kind === 'section' && isSection(value)) return normaliseSection(value, places, shape.fields, path);
  if (shape.kind === 'list') {
    const items = typeof value === 'string' ? value.split(',').filter((item) => item.trim()) : value;
    if (!Array.isArray(items)) return value;
    return items.map((item, index) => normalise(item, places, shape.of, `${path}[${index}]`));
  }
  if (typeof value !== 'string') return value;
  const text = value.trim();
  if (shape.kind === 'flag') return FLAGS.get(text.toLowerCase()) ?? value;
  if (shape.kind === 'choice') return shape.of.find((choice) => choice.toLowerCase() === text.toLowerCase()) ?? value;
  if (shape.kind === 'number') return readNumber(text, shape.unit) ?? value;
  if (shape.kind !== 'path' || text === '' || text.includes('-----BEGIN ')) return text;
  if (/\p{Cc}/u.test(text)) {
    throw new ConfigError(path, 'holds a control character; in quotes, write each \\ of a path as \\\\ or /');
  }
  return resolve(
    places.folder,
    text.replace(/^~(?=$|[/\\])/, () => places.home),
  );
}

function normaliseSection(given: object, places: Places, fields: Record<string, Shape>, path: string): object {
  const bare = (name: string): string => name.replace(/[\s_-]/g, '').toLowerCase();
  const section = new Map<string, unknown>();
  for (const [written, value] of Object.entries(given)) {
    const known = Object.keys(fields).find((field) => bare(field) === bare(written));
    // A missing space or comma makes a value part of a name, and the value may be a secret.
    const name = known ?? written.trim().replace(/(?<=[\s:=]).+/s, '…');
    const at = path ? `${path}.${name}` : name;
    if (section.has(name)) throw new ConfigError(at, 'is given twice');
    section.set(name, known ? normalise(value, places, fields[known], at) : value);
  }
  return Object.fromEntries([...section].filter(([, value]) => value !== undefined));
}

function readNumber(text: string, unit?: 'bytes' | 'ms'): number | undefined {
  // 300.000 is three hundred thousand to many, so three decimals are not guessed at.
  if (/^[1-9]\d{0,2}\.\d{3}$/.test(text)) return undefined;
  if (/^\+?\d+(?:_\d{3})*(?:\.\d+)?(?:e\+?\d+)?$/i.test(text)) return Number(text.replaceAll('_', ''));
  if (unit === 'ms') return parseDuration(text);
  const [, amount, prefix = '', binary] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b$/i.exec(text) ?? [];
  if (unit !== 'bytes' || !amount) return undefined;
  return Math.round(Number(amount) * (binary ? 1024 : 1000) ** ('kmgt'.indexOf(prefix.toLowerCase() || '?') + 1));
}
