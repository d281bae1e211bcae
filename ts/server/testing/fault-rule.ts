import { inspect } from 'node:util';
import { parseDuration } from '../../text/index.js';
import type { OperationName } from '../http/index.js';
import { ERROR_CODES, type S3ErrorCode } from '../protocol/index.js';
import { checkOperationName, type Operations } from './check-operation-name.js';
import { checkTextFilter, type TextFilter } from './text-filter.js';

/** Which requests, and what happens to them: `latency`, one of the four failures, or both. */
export interface FaultRule {
  /** Default: every operation that the failure can happen to. */
  operation?: OperationName | readonly OperationName[];
  bucket?: TextFilter;
  /** Of a copy, this is the destination. */
  key?: TextFilter;
  /** How many matching requests pass first. */
  after?: number;
  /** How often the rule fires. Default: until it is removed. */
  times?: number;
  /** The chance that it fires, above 0 and up to 1. */
  probability?: number;
  /** The same seed picks the same of the matching requests, in their order of arrival. Default 1. */
  seed?: number;

  /** Real time to wait before the operation: milliseconds, a duration like `2s`, or Infinity for until the rule is removed. */
  latency?: number | string;
  /** Answers with this error, under its usual HTTP status. The operation does not run. */
  error?: S3ErrorCode;
  /** Answers 200 with this error as the body, as S3 can for a copy or a completion. The operation does not run. */
  errorIn200?: S3ErrorCode;
  /** Resets the connection without an answer, before the operation runs (also `true`) or after it has taken effect. */
  reset?: 'before' | 'after' | true;
  /** Closes the connection after this many bytes of the body, or half for `true`. The last byte is never sent. */
  truncate?: number | true;
}

const FAILURES = ['error', 'errorIn200', 'reset', 'truncate'] as const;

/** A rule that can work, with its defaults filled in. */
export interface CheckedRule extends FaultRule {
  operations?: ReadonlySet<string>;
  failure?: (typeof FAILURES)[number];
  after: number;
  times: number;
  seed: number;
  latency: number;
}

/** The operations that a failure can happen to, where that is not all, and how to say so. */
const ONLY_FOR: Partial<Record<(typeof FAILURES)[number], [RegExp, string]>> = {
  errorIn200: [
    /^(CopyObject|UploadPartCopy|CompleteMultipartUpload)$/,
    'S3 sends that only for CopyObject, UploadPartCopy and CompleteMultipartUpload',
  ],
  truncate: [
    /^(Get|List)|^(CopyObject|UploadPartCopy|(Create|Complete)MultipartUpload|DeleteObjects)$/,
    'its answer has no body; use reset',
  ],
};

const LONGEST_TIMER = 2 ** 31 - 1;
const isCount = (value: unknown, least: number): boolean => Number.isInteger(value) && Number(value) >= least;
const latencyOf = (value: unknown): unknown => (typeof value === 'string' ? parseDuration(value) : value);

const VALUES: Record<string, [expected: string, test: (value: unknown) => boolean]> = {
  after: ['a whole number from 0 up', (value) => isCount(value, 0)],
  times: ['a whole number from 1 up', (value) => isCount(value, 1) || value === Number.POSITIVE_INFINITY],
  probability: ['above 0 and at most 1', (value) => typeof value === 'number' && value > 0 && value <= 1],
  seed: ['a whole number', Number.isInteger],
  latency: [
    'milliseconds or a duration like "2s", above 0 and up to 24 days, or Infinity',
    (value) => {
      const time = latencyOf(value);
      return typeof time === 'number' && time > 0 && (time <= LONGEST_TIMER || time === Number.POSITIVE_INFINITY);
    },
  ],
  reset: ['"before", "after" or true', (value) => value === 'before' || value === 'after' || value === true],
  truncate: ['a number of bytes or true', (value) => isCount(value, 0) || value === true],
};

const FIELDS = [...new Set(['operation', 'bucket', 'key', ...Object.keys(VALUES), ...FAILURES])];

function refuse(problem: string): never {
  throw new TypeError(`A fault rule ${problem}.`);
}

function checkFields(rule: FaultRule): void {
  if (typeof rule !== 'object' || rule === null) refuse(`must be an object, not ${inspect(rule)}`);
  for (const [name, value] of Object.entries(rule)) {
    if (!FIELDS.includes(name)) refuse(`has no field "${name}"; it takes ${FIELDS.join(', ')}`);
    if (value === undefined || !VALUES[name] || VALUES[name][1](value)) continue;
    throw new TypeError(`A fault rule's ${name} must be ${VALUES[name][0]}, not ${inspect(value)}.`);
  }
  checkTextFilter(rule.bucket, "A fault rule's bucket");
  checkTextFilter(rule.key, "A fault rule's key");
  for (const code of [rule.error, rule.errorIn200]) {
    if (code === undefined || Object.hasOwn(ERROR_CODES, code)) continue;
    refuse(`cannot answer with ${JSON.stringify(code)}; choose an error from ${Object.keys(ERROR_CODES).join(', ')}`);
  }
  if (rule.seed !== undefined && rule.probability === undefined) refuse('has a seed, but no probability to use it for');
}

/** Throws on a rule that is mistyped or could never fire: a test that relied on it would pass by mistake. */
export function checkRule(rule: FaultRule, known: Operations): CheckedRule {
  checkFields(rule);
  const failures = FAILURES.filter((name) => rule[name] !== undefined);
  if (failures.length > 1) refuse(`cannot have both ${failures[0]} and ${failures[1]}; add a rule for each`);
  if (failures.length === 0 && rule.latency === undefined) refuse(`needs one of latency, ${FAILURES.join(', ')}`);
  const [failure] = failures;
  const [possible, reason] = ONLY_FOR[failure] ?? [];

  const named = rule.operation === undefined ? undefined : [rule.operation].flat();
  if (named?.length === 0) refuse('has an empty list as its operation');
  for (const name of named ?? []) {
    checkOperationName(String(name), known);
    if (possible && !possible.test(name)) refuse(`cannot use ${failure} on ${name}: ${reason}`);
    const lacks = (['bucket', 'key'] as const).find((part) => rule[part] && !known.get(name)?.includes(`/${part}`));
    if (lacks) refuse(`cannot match ${name} by ${lacks}: that request has none in its URL`);
  }
  const operations = named ?? (possible && [...known.keys()].filter((name) => possible.test(name)));
  return {
    ...rule,
    operations: operations && new Set(operations),
    failure,
    after: rule.after ?? 0,
    times: rule.times ?? Number.POSITIVE_INFINITY,
    seed: rule.seed ?? 1,
    latency: Number(latencyOf(rule.latency) ?? 0),
  };
}
