import { brief } from './format.js';

const SHOWN_AT_EACH_END = 8;

/** Writes keys as JavaScript would reach them: `.items[0]["content-type"]`. A very long path loses its middle. */
export function formatPath(keys: readonly PropertyKey[]): string {
  if (keys.length > 2 * SHOWN_AT_EACH_END) {
    return `${formatPath(keys.slice(0, SHOWN_AT_EACH_END))}…${formatPath(keys.slice(-SHOWN_AT_EACH_END))}`;
  }
  return keys.map(formatKey).join('');
}

function formatKey(key: PropertyKey): string {
  if (typeof key === 'string' && /^\d{1,15}$/.test(key)) return `[${key}]`;
  return typeof key === 'string' && /^[a-z_$][\w$]{0,80}$/i.test(key) ? `.${key}` : `[${brief(key)}]`;
}
