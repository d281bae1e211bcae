import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import type { Failure, SourceLocation } from '../../events.js';
import { withLocation } from '../stack-frames.js';

type Fields = Record<string, unknown>;

/** A longer block is shown as text, cut to this length. */
const MAX_PARSED_LENGTH = 256 * 1024;
/** What producers call the expected and the actual value. */
const VALUE_KEYS = [
  ['expected', 'actual'],
  ['wanted', 'found'],
  ['expect', 'got'],
  ['expected', 'got'],
];
const PLACE = /^(?:.*? \()?(.+):(\d+):(\d+)\)?$/;

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const textOf = (value: unknown): string | undefined => (typeof value === 'string' && value ? value : undefined);
const show = (value: unknown): string =>
  typeof value === 'string' ? value : inspect(value, { depth: 20, compact: false, maxArrayLength: 1000 });

/** Reads a number or a word at the top of a block. Passing tests need no more, and so never load the YAML parser. */
export function readScalar(yaml: string, key: 'duration_ms' | 'type' | 'failureType'): string | undefined {
  return new RegExp(`^${key}: *['"]?([\\w.+-]+)`, 'm').exec(yaml)?.[1];
}

function parse(yaml: string): Fields | undefined {
  if (yaml.length > MAX_PARSED_LENGTH) return undefined;
  // Results are judged as they are read, which leaves no room to await an import.
  const { parseDocument } = createRequire(import.meta.url)('yaml') as typeof import('yaml');
  try {
    const document = parseDocument(yaml, { uniqueKeys: false, logLevel: 'silent' });
    const value: unknown = document.errors.length === 0 && document.toJS();
    return isFields(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** tape writes values as JavaScript, which is not always YAML. Its blocks are indented keys with plain or `|-` text. */
function parseTape(yaml: string): Fields | undefined {
  if (!yaml.startsWith('  operator: ') || yaml.length > MAX_PARSED_LENGTH) return undefined;
  const entries = [...yaml.matchAll(/^ {2}(\w+): +(.*(?:\n {4}.*)*)/gm)];
  return Object.fromEntries(entries.map(([, key, text]) => [key, text.replace(/^\|-\n {4}|(?<=\n) {4}/g, '')]));
}

function readPlace(place: unknown): SourceLocation | undefined {
  const [, ...parts] = (typeof place === 'string' && place.length < 4096 && PLACE.exec(place)) || [];
  const [file, line, column = 1] = isFields(place)
    ? [place.fileName ?? place.file, place.lineNumber ?? place.line, place.columnNumber ?? place.column]
    : parts;
  if (typeof file !== 'string' || /^node:|[\\/]node_modules[\\/]/.test(file) || !(Number(line) >= 1)) return undefined;
  try {
    const path = file.startsWith('file:') ? fileURLToPath(file) : resolve(file);
    return { file: path, line: Math.trunc(Number(line)), column: Math.trunc(Number(column)) || 1 };
  } catch {
    return undefined;
  }
}

/** node:test and node-tap leave out the `at` before each frame. */
function readStack(stack: unknown): string | undefined {
  const text = textOf(stack);
  return !text || /^[ \t]+at /m.test(text) ? text : text.trimEnd().replace(/^/gm, '    at ');
}

/** node-tap gives a unified diff in place of the two values. */
function readValues(fields: Fields): Pick<Failure, 'expected' | 'actual'> {
  const sides = isFields(fields.data) ? { ...fields.data, ...fields } : fields;
  const keys = VALUE_KEYS.find((pair) => pair.every((key) => key in sides));
  if (keys) {
    const values = keys.map((key) => sides[key]);
    const [expected, actual] = values.map((value) =>
      typeof values[0] !== typeof values[1] && typeof value === 'string' ? inspect(value) : show(value),
    );
    return { expected, actual };
  }
  const diff = textOf(fields.diff);
  if (!diff?.startsWith('--- expected\n+++ actual\n')) return {};
  const lines = diff.trimEnd().split('\n').slice(2);
  const side = (sign: string): string =>
    lines.flatMap((line) => (line[0] === sign || line[0] === ' ' ? [line.slice(1)] : [])).join('\n');
  return { expected: side('-'), actual: side('+') };
}

/**
 * Turns the YAML block of a failed test into a failure. A block in no known dialect becomes its message.
 * `isCompiled` drops node:test's `location`, which unlike its stack is not source-mapped.
 */
export function readDiagnostics(yaml: string, isCompiled: boolean): Failure {
  const fields = parseTape(yaml) ?? parse(yaml) ?? {};
  const error = isFields(fields.error) ? fields.error : {};
  const values = readValues(fields);
  const check = textOf(fields.operator) ?? textOf(fields.compare);
  let message = textOf(fields.message) ?? textOf(fields.error) ?? textOf(error.message);
  message ??= check ? `The assertion failed (${check}).` : values.actual && 'The values differ.';
  message ||= yaml.slice(0, MAX_PARSED_LENGTH).trim() || 'The test failed.';
  // Node's assert puts a diff of its own under the first line.
  if (values.actual !== undefined) message = message.replace(/\n\+ actual - expected[\s\S]*/, '');

  const failure: Failure = { message: message.trimEnd(), ...values };
  const name = textOf(error.name) ?? [fields.name, fields.type].map(textOf).find((text) => text?.endsWith('Error'));
  const stack = readStack(fields.stack ?? error.stack);
  if (name) failure.name = name;
  if (stack) failure.stack = stack;
  const location =
    readPlace(fields.at) ?? withLocation(failure).location ?? (isCompiled ? undefined : readPlace(fields.location));
  return location ? { ...failure, location } : failure;
}
