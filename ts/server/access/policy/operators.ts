import { BlockList, isIP } from 'node:net';
import { malformedPolicy } from './malformed-policy.js';
import { parseTemplate, type Test, testOf, textOf } from './template.js';
import { type Matcher, type Token, wildcard } from './wildcard.js';

/** Makes the test for one value in a policy. Throws MalformedPolicy if the value is not of the operator's type. */
type Compile = (expected: string, hasVariables: boolean) => Test;

export interface Operator {
  compile: Compile;
  /** It holds when no value matches, and so also when the key is missing. */
  negated?: boolean;
}

const textual =
  (compile: (tokens: Token[]) => Matcher): Compile =>
  (expected, hasVariables) =>
    testOf(parseTemplate(expected, hasVariables), compile);

const equalAs = (fold: (text: string) => string): Compile =>
  textual((tokens) => {
    const expected = fold(textOf(tokens));
    return (value) => fold(value) === expected;
  });

/** A wildcard stays within its own of the six parts of an ARN. */
function arnMatcher(tokens: Token[]): Matcher {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token === ':' && parts.length < 6) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  if (parts.length < 6) return wildcard(tokens);
  const matchers = parts.map(wildcard);
  return (arn) => {
    const fields = arn.split(':');
    return (
      fields.length >= 6 && matchers.every((matches, at) => matches(at < 5 ? fields[at] : fields.slice(5).join(':')))
    );
  };
}

const toNumber = (text: string): number => (/^[+-]?\d+(\.\d+)?$/.test(text) ? Number(text) : Number.NaN);

/** Seconds since 1970, or ISO 8601, which is read as UTC unless it names a zone. */
function toTime(text: string): number {
  if (/^\d+$/.test(text)) return Number(text) * 1000;
  const match = /^\d{4}-\d\d(?:-\d\d(T[\d:.]+)?)?(Z|[+-]\d\d:?\d\d)?$/.exec(text);
  return match ? Date.parse(match[1] && !match[2] ? `${text}Z` : text) : Number.NaN;
}

/** The six comparisons of one type. */
function comparisons(type: string, parse: (text: string) => number): Record<string, Operator> {
  const by =
    (holds: (value: number, bound: number) => boolean): Compile =>
    (expected) => {
      const bound = parse(expected);
      if (Number.isNaN(bound)) malformedPolicy(`A ${type} condition cannot compare with ${JSON.stringify(expected)}`);
      return (value) => holds(parse(value), bound);
    };
  return {
    ...pair(
      `${type}Equals`,
      `${type}NotEquals`,
      by((value, bound) => value === bound),
    ),
    [`${type}LessThan`]: { compile: by((value, bound) => value < bound) },
    [`${type}LessThanEquals`]: { compile: by((value, bound) => value <= bound) },
    [`${type}GreaterThan`]: { compile: by((value, bound) => value > bound) },
    [`${type}GreaterThanEquals`]: { compile: by((value, bound) => value >= bound) },
  };
}

/** An address, or a range in CIDR notation. */
export function parseRange(text: string): { address: string; bits: number; family: 'ipv4' | 'ipv6' } {
  const [, address = '', length] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const version = isIP(address);
  const most = version === 4 ? 32 : 128;
  const bits = Number(length ?? most);
  if (!version || bits > most) malformedPolicy(`Invalid IP address in Conditions: ${text}`);
  return { address, bits, family: version === 4 ? 'ipv4' : 'ipv6' };
}

function inRange(expected: string): Test {
  const { address, bits, family } = parseRange(expected);
  const range = new BlockList();
  range.addSubnet(address, bits, family);
  return (value) => isIP(value) === isIP(address) && range.check(value, family);
}

function sameTruth(expected: string): Test {
  const truth = expected.toLowerCase();
  if (truth !== 'true' && truth !== 'false') malformedPolicy(`Bool and Null take true or false, not ${expected}`);
  return (value) => value.toLowerCase() === truth;
}

function pair(name: string, opposite: string, compile: Compile): Record<string, Operator> {
  return { [name]: { compile }, [opposite]: { compile, negated: true } };
}

const exactly = equalAs((text) => text);
const inAnyCase = equalAs((text) => text.toLowerCase());

/** Null is tested against whether the key is missing. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map(
  Object.entries({
    ...pair('StringEquals', 'StringNotEquals', exactly),
    ...pair('StringEqualsIgnoreCase', 'StringNotEqualsIgnoreCase', inAnyCase),
    ...pair('StringLike', 'StringNotLike', textual(wildcard)),
    ...pair('ArnEquals', 'ArnNotEquals', textual(arnMatcher)),
    ...pair('ArnLike', 'ArnNotLike', textual(arnMatcher)),
    ...pair('IpAddress', 'NotIpAddress', inRange),
    ...comparisons('Numeric', toNumber),
    ...comparisons('Date', toTime),
    Bool: { compile: sameTruth },
    Null: { compile: sameTruth },
  }),
);
