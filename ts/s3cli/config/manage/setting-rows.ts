import { printable } from '../../../text/index.js';
import { FIELD_NAMES, FIELDS, type FieldName, SECRET_OPTION, type Values } from '../fields.js';
import { secretsIn } from '../secrets-in.js';

/** One setting as it is shown. `value` is masked, and otherwise in a form that `config set` takes. */
export interface SettingRow {
  key: string;
  value: unknown;
  source: string;
}

const MASK = '****';
const DURATION_UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };

export function settingRows(values: Values, source: (name: FieldName) => string, prefix = ''): SettingRow[] {
  return FIELD_NAMES.filter((name) => values[name] !== undefined).flatMap((name): SettingRow[] => {
    const key = prefix + FIELDS[name].key;
    if (name !== 'options') return [{ key, value: shown(name, values[name]), source: source(name) }];
    return Object.entries(values.options ?? {}).map(([option, value]) => {
      const secret = SECRET_OPTION.test(option) || secretsIn({ options: { [option]: value } }).length > 0;
      return { key: `${key}.${option}`, value: secret ? MASK : value, source: source(name) };
    });
  });
}

/** Enough of an access key to tell it from another. Some services take a short one as the secret too. */
export function maskAccessKey(key: string): string {
  return key.length < 12 ? MASK : MASK + key.slice(-4);
}

export function valueText(value: unknown): string {
  return printable(typeof value === 'string' ? value : JSON.stringify(value));
}

export function rowLines(rows: SettingRow[]): string[] {
  const cells = rows.map(({ key, value, source }) => [printable(key), valueText(value), printable(source)]);
  const width = (column: number): number => cells.reduce((most, row) => Math.max(most, row[column].length), 0);
  const [keys, values] = [width(0), Math.min(width(1), 48)];
  return cells.map(([key, value, source]) => `${key.padEnd(keys)}  ${value.padEnd(values)}  ${source}`.trimEnd());
}

function shown(name: FieldName, value: unknown): unknown {
  if (FIELDS[name].secret) return MASK;
  if (name === 'accessKey') return maskAccessKey(String(value));
  if (typeof value !== 'number') return value;
  if (name === 'partSize') return value % 2 ** 20 === 0 ? `${value / 2 ** 20}MB` : value;
  if (name !== 'defaultExpiry') return value;
  const [unit, length] = Object.entries(DURATION_UNITS).find(([, each]) => value % each === 0) ?? ['ms', 1];
  return `${value / length}${unit}`;
}
