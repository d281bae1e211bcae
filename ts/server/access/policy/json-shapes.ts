import { malformedPolicy } from './malformed-policy.js';

/** The members of what must be a JSON object, which may have only the `allowed` ones. */
export function membersOf(value: unknown, what: string, allowed?: string[]): Map<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) malformedPolicy(`${what} must be an object`);
  const members = new Map(Object.entries(value));
  const unknown = allowed && [...members.keys()].find((name) => !allowed.includes(name));
  if (unknown !== undefined) malformedPolicy(`Unknown field ${unknown} in ${what}; use ${allowed?.join(', ')}`);
  return members;
}

/** One value or a list of them, never none. Numbers and booleans are read as their text. */
export function textsOf(value: unknown, what: string): string[] {
  const values: unknown[] = Array.isArray(value) ? value : [value];
  if (values.length === 0) malformedPolicy(`${what} must not be empty`);
  if (values.some((entry) => typeof entry === 'object')) malformedPolicy(`${what} must be a text or a list of texts`);
  return values.map(String);
}
