import { isWellFormed } from './keys.js';
import type { ByteRange, Capabilities, ContentHeaders, KeepOptions, ObjectAttributes } from './provider.js';
import { quote, StorageError } from './storage-error.js';

export const CONTENT_HEADERS = [
  'contentType',
  'contentEncoding',
  'contentDisposition',
  'contentLanguage',
  'cacheControl',
] as const satisfies (keyof ContentHeaders)[];

const MAX_METADATA_BYTES = 2048;
const MAX_EXPIRY_DAYS = 36_500;
const HEADER_VALUE = /^[!-~]([ -~]*[!-~])?$/;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** The provider that options are checked against. */
export interface Target {
  name: string;
  capabilities: Capabilities;
}

interface Rule {
  needs?: keyof Capabilities;
  expected: string;
  /** The value as providers get it, or undefined if it is malformed. */
  read(value: unknown, target: Target): unknown;
}

function rule(expected: string, accepts: (value: unknown) => boolean, needs?: keyof Capabilities): Rule {
  return { expected, needs, read: (value) => (accepts(value) ? value : undefined) };
}

function isCount(value: unknown, least = 0): value is number {
  return Number.isSafeInteger(value) && (value as number) >= least;
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && isWellFormed(value);
}

function isHeaderValue(value: unknown): value is string {
  return typeof value === 'string' && HEADER_VALUE.test(value);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function readRange(value: unknown): ByteRange | undefined {
  if (!isRecord(value)) return undefined;
  const { start, end, suffix, ...rest } = value;
  if (Object.keys(rest).length > 0) return undefined;
  if (start === undefined && end === undefined) return isCount(suffix, 1) ? { suffix } : undefined;
  if (suffix !== undefined || !isCount(start)) return undefined;
  return end === undefined || isCount(end, start) ? { start, end } : undefined;
}

function readMetadata(value: unknown): Record<string, string> | undefined {
  if (!isRecord(value)) return undefined;
  const entries = new Map<string, string>();
  let bytes = 0;
  for (const [name, text] of Object.entries(value)) {
    const refusal = (reason: string): StorageError => invalid(`The metadata entry ${quote(name)} ${reason}.`);
    if (!HEADER_NAME.test(name)) throw refusal('needs a name of ASCII letters, digits, "-", "_" or "."');
    if (!isText(text)) throw refusal('needs a string of valid Unicode as its value');
    if (entries.has(name.toLowerCase())) throw refusal('is given twice, as names are stored in lower case');
    entries.set(name.toLowerCase(), text);
    bytes += name.length + Buffer.byteLength(text);
  }
  if (bytes > MAX_METADATA_BYTES) throw invalid(`The metadata is ${bytes} bytes; the limit is ${MAX_METADATA_BYTES}.`);
  return Object.fromEntries(entries);
}

function isResume(value: unknown): boolean {
  if (!isRecord(value)) return false;
  const { token, onToken, ...rest } = value;
  return typeof onToken === 'function' && (token === undefined || isText(token)) && Object.keys(rest).length === 0;
}

function etag(needs: keyof Capabilities): Rule {
  return {
    needs,
    expected: 'an etag',
    read: (value) => (isHeaderValue(value) ? value.replace(/^"(.+)"$/, '$1') : undefined),
  };
}

const header = rule('printable ASCII with no space at either end', isHeaderValue);
const text = rule('a string of valid Unicode', isText);
const positive = rule('a whole number above 0', (value) => isCount(value, 1));
const call = { signal: rule('an AbortSignal', (value) => typeof (value as AbortSignal)?.aborted === 'boolean') };
const attributes: Record<string, Rule> = {
  ...Object.fromEntries(CONTENT_HEADERS.map((name): [string, Rule] => [name, { ...header, needs: 'contentHeaders' }])),
  metadata: { needs: 'metadata', expected: 'an object of strings', read: readMetadata },
};
const keep: Record<keyof KeepOptions, Rule> = {
  public: {
    expected: 'true or false',
    read: (value, target) => {
      if (value === true && !target.capabilities.publicRead)
        throw unsupported(target, 'the option "public"', 'publicRead');
      return typeof value === 'boolean' ? value : undefined;
    },
  },
  expiresInDays: rule(
    `a whole number of days from 1 to ${MAX_EXPIRY_DAYS}`,
    (value) => isCount(value, 1) && value <= MAX_EXPIRY_DAYS,
    'expiry',
  ),
  storageClass: { ...header, needs: 'storageClass' },
};
const writeConditions = {
  ifMatch: etag('conditionalWrites'),
  ifNoneMatch: rule('"*"', (value) => value === '*', 'conditionalWrites'),
};
const head = { ...call, ifMatch: etag('conditionalReads'), ifNoneMatch: etag('conditionalReads') };

const RULES = {
  call,
  attributes,
  head,
  delete: { ...call, ifMatch: etag('conditionalDeletes') },
  get: {
    ...head,
    range: {
      needs: 'ranges',
      expected: '{ start, end? } with 0 <= start <= end, or { suffix } above 0',
      read: readRange,
    },
  },
  put: {
    ...call,
    ...attributes,
    ...keep,
    ...writeConditions,
    size: rule('a whole number of bytes', isCount),
    resume: rule('{ token?, onToken } with a string and a function', isResume, 'resume'),
    onProgress: rule('a function', (value) => typeof value === 'function'),
  },
  copy: {
    ...call,
    ...keep,
    ...writeConditions,
    replace: {
      expected: 'an object of metadata and content headers',
      read: (value, target): unknown => checkOptions('attributes', value as ObjectAttributes, target),
    },
  },
  list: {
    ...call,
    prefix: text,
    startAfter: text,
    cursor: text,
    limit: positive,
    delimiter: rule(text.expected, isText, 'delimiter'),
  },
  presign: {
    ...call,
    method: rule('"GET" or "PUT"', (value) => value === 'GET' || value === 'PUT'),
    expiresIn: positive,
    contentType: header,
    contentDisposition: header,
  },
} satisfies Record<string, Record<string, Rule>>;

export type OptionSet = keyof typeof RULES;

/** Returns a fresh, normalised copy. An option that is unknown, malformed or beyond the provider is refused. */
export function checkOptions<T extends object>(set: OptionSet, options: T | undefined, target: Target): T {
  const checked: Record<string, unknown> = {};
  if (options === undefined) return checked as T;
  if (!isRecord(options)) throw invalid('Options must be given as an object.');
  const rules: Record<string, Rule> = RULES[set];
  for (const name in options) {
    if (options[name] === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      throw invalid(`There is no option ${quote(name)} here. The options are ${Object.keys(rules).join(', ')}.`);
    }
    const { needs, read, expected } = rules[name];
    if (needs && !target.capabilities[needs]) throw unsupported(target, `the option "${name}"`, needs);
    checked[name] = read(options[name], target);
    if (checked[name] === undefined) throw invalid(`The option "${name}" must be ${expected}.`);
  }
  return checked as T;
}

export function unsupported(target: Target, what: string, capability: keyof Capabilities): StorageError {
  const message = `The ${target.name} provider does not support ${what}. Check store.capabilities.${capability} first.`;
  return new StorageError('Unsupported', message);
}

/** A copy of just the metadata and content headers that are set. */
export function attributesOf(source: ObjectAttributes): ObjectAttributes {
  const picked: ObjectAttributes = {};
  for (const name of CONTENT_HEADERS) if (source[name] !== undefined) picked[name] = source[name];
  if (source.metadata && Object.keys(source.metadata).length > 0) picked.metadata = { ...source.metadata };
  return picked;
}

/** Names that are safe both as a folder and in a URL. A service may be stricter. */
export function isBucketName(name: string): boolean {
  return typeof name === 'string' && /^[a-z0-9]([\w.-]{0,253}[a-z0-9])?$/i.test(name);
}

export function checkBucketName(name: string, code: 'InvalidArgument' | 'InvalidConfig' = 'InvalidArgument'): void {
  if (isBucketName(name)) return;
  const advice = 'Use letters, digits, "." and "-", with a letter or digit at each end.';
  throw new StorageError(code, `${quote(String(name))} is not a bucket name. ${advice}`);
}

function invalid(message: string): StorageError {
  return new StorageError('InvalidArgument', message);
}
