import { isUtf8 } from 'node:buffer';
import type { Metric } from '../../../../ts_tapbundle_protocol/index.js';
import { decodeText, detectEncoding } from '../../../text/index.js';
import { UsageError } from '../../usage-error.js';
import type {
  Measurement,
  RecordedCommit,
  RecordedFile,
  RecordedMachine,
  RecordedTest,
  RunRecord,
} from './run-record.js';
import { isObject, list, object, oneOf, optional, plain, type Shape } from './shapes.js';

const FORMAT = 'tstest-run';
const VERSION = 1;
const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)$/;

/** Sound JSON of another kind, which a folder of records may hold beside them. */
export class NotARecordError extends UsageError {}

const text = plain<string>('a string', (value) => typeof value === 'string');
/** Composed, as `buildRecord` writes it, so that names match however an accent was stored. */
const label: Shape<string> = (value, at) => text(value, at).normalize();
const boolean = plain<boolean>('true or false', (value) => typeof value === 'boolean');
const number = plain<number>('a finite number', Number.isFinite);
const amount = plain<number>('a number from 0', (value) => Number.isFinite(value) && Number(value) >= 0);
const count = plain<number>('a whole number from 1', (value) => Number.isInteger(value) && Number(value) >= 1);
const time = plain<string>(
  'an ISO 8601 time with its zone',
  (value) => typeof value === 'string' && ISO_TIME.test(value) && !Number.isNaN(Date.parse(value)),
);

const metric = object<Metric>({
  name: label,
  value: number,
  unit: text,
  exact: optional(oneOf(false)),
  better: optional(oneOf('higher')),
});

const test = object<RecordedTest>({
  name: label,
  status: oneOf('passed', 'failed', 'skipped', 'todo'),
  durationMs: amount,
  metrics: list(metric),
  measurements: optional(
    list(object<Measurement>({ samples: list(amount), batchSize: count, reference: list(amount) })),
  ),
});

const file = object<RecordedFile>({
  path: label,
  runtime: oneOf('node', 'chromium', 'deno', 'bun', 'tap'),
  status: oneOf('passed', 'failed', 'skipped'),
  startMs: amount,
  durationMs: amount,
  tests: list(test),
});

const record = object<RunRecord>({
  format: oneOf(FORMAT),
  version: oneOf(VERSION),
  startedAt: time,
  durationMs: amount,
  ok: boolean,
  commit: optional(object<RecordedCommit>({ hash: text, subject: text, branch: optional(text), dirty: boolean })),
  machine: object<RecordedMachine>({
    platform: text,
    arch: text,
    cpu: text,
    cores: count,
    memoryBytes: amount,
    node: text,
  }),
  files: list(file),
});

function describeBadJson(source: string, error: Error): string {
  if (/^\s*$/.test(source)) return 'is empty';
  if (!source.includes(FORMAT) && !/^\s*\{/.test(source)) return 'is not a run record: it is not JSON';
  const position = /at position (\d+)/.exec(error.message)?.[1];
  if (/end of JSON/.test(error.message) || Number(position) >= source.trimEnd().length) return 'is cut short';
  if (position === undefined) return 'is damaged: it is not valid JSON';
  return `is damaged: it is not valid JSON on line ${source.slice(0, Number(position)).split('\n').length}`;
}

/** Reads a record's bytes, in UTF-8 or UTF-16. Whatever is wrong throws a `UsageError` that starts with `name`. */
export function parseRecord(bytes: Uint8Array, name: string): RunRecord {
  const explain = (problem: string): string => `${name} ${problem}. Write a record with tstest --save FILE.`;
  const source = decodeText(bytes);
  let value: unknown;
  try {
    value = JSON.parse(source);
  } catch (error) {
    throw new UsageError(explain(describeBadJson(source, error as Error)));
  }
  if (isObject(value) && value.format === 'tstest-conformance')
    throw new NotARecordError(`${name} is a conformance report, not a run record. Use --save in place of --json.`);
  if (!isObject(value) || value.format !== FORMAT)
    throw new NotARecordError(explain(`is not a run record: it lacks "format": "${FORMAT}"`));
  // Names in a code page would match nothing, and their entries would drop out of the gate.
  if (detectEncoding(bytes) === 'utf-8' && !isUtf8(bytes))
    throw new UsageError(`${name} is in neither UTF-8 nor UTF-16. Save it again as UTF-8.`);
  if (typeof value.version === 'number' && value.version > VERSION) {
    throw new UsageError(
      `${name} is a record of version ${value.version}, from a newer tstest. This one reads up to version ${VERSION}. Update tstest-kit.`,
    );
  }
  try {
    return record(value, '');
  } catch (error) {
    throw new UsageError(explain(`is damaged: ${(error as Error).message}`));
  }
}
