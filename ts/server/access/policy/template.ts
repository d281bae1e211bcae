import { S3Error } from '../../protocol/index.js';
import { findKey, type KeyReader } from './condition-keys.js';
import { malformedPolicy } from './malformed-policy.js';
import type { Question } from './question.js';
import { ANY_ONE, ANY_RUN, type Token, tokenise } from './wildcard.js';

/** The most characters that variables may put into one text. */
const MAX_SUBSTITUTED = 4096;

/** A text of a policy: runs of tokens, and the variables between them. */
export type Template = (Token[] | { read: KeyReader; fallback?: string })[];

/** `${KEY}` and `${KEY, 'DEFAULT'}` are variables; `${*}`, `${?}` and `${$}` are those characters. */
export function parseTemplate(text: string, hasVariables: boolean): Template {
  if (!hasVariables) return [tokenise(text)];
  const [first, ...rest] = text.split('${');
  const template: Template = [tokenise(first)];
  for (const piece of rest) {
    const end = piece.indexOf('}');
    if (end < 0) malformedPolicy(`A policy variable in ${text} has no closing brace`);
    const [, name, fallback] = /^([^,]*)(?:, *'(.*)' *)?$/s.exec(piece.slice(0, end)) ?? [];
    const read = name === undefined ? undefined : findKey(name.trim());
    if (read) template.push({ read, fallback });
    else if (['*', '?', '$'].includes(name)) template.push([name]);
    else malformedPolicy(`This server cannot evaluate the policy variable ${piece.slice(0, end)}`);
    template.push(tokenise(piece.slice(end + 1)));
  }
  return template;
}

/** The tokens of a template without variables. */
function fixedTokens(template: Template): Token[] | undefined {
  return template.every((part) => Array.isArray(part)) ? template.flat() : undefined;
}

/** What a variable brings is never a wildcard. Undefined if one has no value. */
function fill(template: Template, question: Question): Token[] | undefined {
  const runs: Token[][] = [];
  let substituted = 0;
  for (const part of template) {
    if (Array.isArray(part)) {
      runs.push(part);
      continue;
    }
    const value = part.read(question) ?? part.fallback;
    if (typeof value !== 'string') return undefined;
    substituted += value.length;
    if (substituted > MAX_SUBSTITUTED) {
      throw new S3Error('AccessDenied', `Access Denied: policy variables hold over ${MAX_SUBSTITUTED} characters.`);
    }
    runs.push(Array.from(value));
  }
  return runs.flat();
}

/** For the operators that know no wildcards. */
export function textOf(tokens: Token[]): string {
  return tokens.map((token) => (token === ANY_RUN ? '*' : token === ANY_ONE ? '?' : token)).join('');
}

export type Test = (value: string, question: Question) => boolean;

/** Compiles once, or for each request if there are variables. A variable without a value matches nothing. */
export function testOf(template: Template, compile: (tokens: Token[]) => (value: string) => boolean): Test {
  const fixed = fixedTokens(template);
  if (fixed) return compile(fixed);
  return (value, question) => {
    const tokens = fill(template, question);
    return tokens !== undefined && compile(tokens)(value);
  };
}
