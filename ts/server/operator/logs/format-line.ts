import type { LogLevel } from '../../config-shape.js';

/** `error` is whatever was thrown; its stack is logged, and none of its other properties. */
export type LogFields = Record<string, unknown>;

/** What JSON leaves raw although a terminal acts on it, or a reader takes it for the end of a line. */
const UNSAFE = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

/** One line, whatever the fields hold. The message must be our own text. */
export function formatLine(format: 'text' | 'json', level: LogLevel, message: string, fields: LogFields): string {
  const time = new Date().toISOString();
  const { error } = fields;
  const plain = { ...fields, error: error instanceof Error ? (error.stack ?? error.message) : error && String(error) };
  if (format === 'json') return toJson({ time, level, msg: message, ...plain });
  const pairs = Object.entries(plain)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}=${/^[\w./:@[\]-]+$/.test(String(value)) ? value : toJson(value)}`);
  return `${time} ${level.toUpperCase()} ${message}${pairs.join('')}`;
}

function toJson(value: unknown): string {
  return JSON.stringify(value).replace(UNSAFE, (unsafe) => `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
