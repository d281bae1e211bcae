import { S3Error } from '../protocol/index.js';

export interface Condition {
  operator: 'eq' | 'starts-with';
  /** In lower case, without its `$`. */
  field: string;
  value: string;
}

/** In bytes; both ends are allowed. */
export interface SizeRange {
  min: number;
  max: number;
}

export interface PostPolicy {
  expiresAt: number;
  conditions: Condition[];
  size: SizeRange;
}

function invalid(reason: string): never {
  throw new S3Error('InvalidPolicyDocument', `Invalid Policy: ${reason}.`);
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The escapes that a policy has and JSON lacks. */
const ESCAPES: Record<string, string> = { '\\$': '$', '\\v': '\\u000b' };

/** S3's own examples also have commas before closing brackets. */
function parseJson(text: string): unknown {
  const strict = text.replace(/"(?:[^"\\]|\\.)*"?|,(?=\s*[\]}])/gs, (token) =>
    token === ',' ? '' : token.replace(/\\./gs, (pair) => ESCAPES[pair] ?? pair),
  );
  try {
    return JSON.parse(strict.trim());
  } catch {
    return invalid('it is not JSON in base64');
  }
}

function text(value: unknown): string {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return String(value);
  return invalid('a condition may hold only strings and numbers');
}

function addCondition(policy: PostPolicy, entry: unknown): void {
  if (isObject(entry)) {
    const pairs = Object.entries(entry);
    if (pairs.length !== 1) invalid('a condition in braces must have exactly one property');
    policy.conditions.push({ operator: 'eq', field: pairs[0][0].toLowerCase(), value: text(pairs[0][1]) });
    return;
  }
  if (!Array.isArray(entry) || entry.length !== 3) invalid('a condition must be an object, or a list of three');
  const [name, first, second] = entry.map(text);
  const operator = name.toLowerCase();
  if (operator === 'content-length-range') {
    if (!/^\d+$/.test(first) || !/^\d+$/.test(second)) invalid('content-length-range takes two numbers of bytes');
    policy.size = { min: Math.max(policy.size.min, Number(first)), max: Math.min(policy.size.max, Number(second)) };
  } else if (operator === 'eq' || operator === 'starts-with') {
    if (!first.startsWith('$')) invalid(`the field ${first} must be written $${first}`);
    policy.conditions.push({ operator, field: first.slice(1).toLowerCase(), value: second });
  } else invalid(`${name} is not one of eq, starts-with and content-length-range`);
}

/** Reads the `policy` field of a form. Throws InvalidPolicyDocument. */
export function parsePolicy(base64: string): PostPolicy {
  const document = parseJson(Buffer.from(base64, 'base64').toString());
  if (!isObject(document)) invalid('it must be an object');
  const { expiration, conditions, ...others } = document;
  for (const name in others) invalid(`it has ${name}, but may have only expiration and conditions`);
  const isIso = typeof expiration === 'string' && /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/.test(expiration);
  const expiresAt = isIso ? Date.parse(expiration) : Number.NaN;
  if (Number.isNaN(expiresAt)) invalid('it needs an expiration of the form 2026-01-31T23:59:59Z');
  if (!Array.isArray(conditions)) invalid('it needs a list of conditions');
  const policy: PostPolicy = { expiresAt, conditions: [], size: { min: 0, max: Number.POSITIVE_INFINITY } };
  for (const entry of conditions) addCondition(policy, entry);
  return policy;
}
