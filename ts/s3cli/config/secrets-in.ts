import { FIELD_NAMES, FIELDS, SECRET_OPTION, type Values } from './fields.js';
import { isTable } from './read-value.js';

/** The values that must never be shown. */
export function secretsIn(values: Values): string[] {
  const own = FIELD_NAMES.filter((name) => FIELDS[name].secret).map((name) => values[name]);
  return [...own, ...secretOptions(values.options, false)].filter(
    (value): value is string => typeof value === 'string' && value !== '',
  );
}

function secretOptions(value: unknown, secret: boolean): unknown[] {
  if (!isTable(value) && !Array.isArray(value)) return secret ? [value] : [];
  return Object.entries(value).flatMap(([name, inner]) => secretOptions(inner, secret || SECRET_OPTION.test(name)));
}
