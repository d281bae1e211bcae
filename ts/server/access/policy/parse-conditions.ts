import { findKey } from './condition-keys.js';
import { membersOf, textsOf } from './json-shapes.js';
import { malformedPolicy } from './malformed-policy.js';
import { OPERATORS, parseRange } from './operators.js';
import type { Question } from './question.js';

export interface Condition {
  holds(question: Question): boolean;
  /** It admits only requesters that it names, which keeps a statement from being public. */
  narrows: boolean;
}

const isFixed = (value: string): boolean => value !== 'anonymous' && !/[*?]|\$\{/.test(value);

function isNarrowRange(value: string): boolean {
  const { address, bits, family } = parseRange(value);
  return family === 'ipv4' ? bits >= 8 : bits >= 32 || (bits >= 7 && /^f[cd]\w\w:/i.test(address));
}

/** The keys by which S3 lets a statement count as not public, and the values that do so. */
const NARROWING = new Map<string, [operators: RegExp, accepts: (value: string) => boolean]>([
  ['aws:sourceip', [/^IpAddress$/, isNarrowRange]],
  ['aws:userid', [/^String/, isFixed]],
  ['aws:principalaccount', [/^String/, isFixed]],
  ['aws:principalarn', [/^(String|Arn)/, isFixed]],
  ['s3:x-amz-server-side-encryption-aws-kms-key-id', [/^(String|Arn)/, isFixed]],
]);

function parseCondition(fullName: string, key: string, expected: string[], hasVariables: boolean): Condition {
  const [, set, name, ifExists] = /^(?:(ForAllValues|ForAnyValue):)?(\w+?)(IfExists)?$/.exec(fullName) ?? [];
  const operator = OPERATORS.get(name);
  if (!operator || (name === 'Null' && (set || ifExists))) {
    malformedPolicy(`Invalid Condition type: this server cannot evaluate the operator ${fullName}`);
  }
  const read =
    findKey(key) ?? malformedPolicy(`Policy has an invalid condition key: this server cannot evaluate ${key}`);
  const tests = expected.map((value) => operator.compile(value, hasVariables));
  const negated = operator.negated === true;
  // Without a set operator, a negated one asks that none of the request's values match.
  const asksAll = set ? set === 'ForAllValues' : negated;
  const narrowing = NARROWING.get(key.toLowerCase());
  return {
    narrows: !negated && !asksAll && !ifExists && !!narrowing?.[0].test(name) && expected.every(narrowing[1]),
    holds(question) {
      const values = [read(question) ?? []].flat();
      const passes = (value: string): boolean => tests.some((test) => test(value, question)) !== negated;
      if (name === 'Null') return passes(String(values.length === 0));
      if (values.length === 0 && ifExists) return true;
      return asksAll ? values.every(passes) : values.some(passes);
    },
  };
}

/** Reads a statement's Condition element. All of the result must hold for the statement to apply. */
export function parseConditions(element: unknown, hasVariables: boolean): Condition[] {
  return [...membersOf(element, 'Condition')].flatMap(([operator, block]) => {
    const keys = [...membersOf(block, `The condition ${operator}`)];
    if (keys.length === 0) malformedPolicy(`The condition ${operator} names no key`);
    return keys.map(([key, values]) => parseCondition(operator, key, textsOf(values, key), hasVariables));
  });
}
