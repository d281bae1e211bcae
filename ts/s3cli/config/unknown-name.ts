import { closestName } from '../../text/index.js';
import type { CliError } from '../cli-error.js';
import { configError } from './config-error.js';
import { bareName, FIELDS } from './fields.js';

/** What other tools call our settings. */
const ELSEWHERE: [RegExp, string][] = [
  [/^(aws)?accesskeyid$|^keyid$/, 'access_key'],
  [/^(aws)?secret(accesskey)?$|^password$/, 'secret_key'],
  [/^(aws)?(session|security)?token$/, 'session_token'],
  [/^(endpoint)?url$|^host$/, 'endpoint'],
  [/^concurrency$/, 'upload_concurrency'],
  [/^encryption$/, 'encrypt'],
];

export const FIELD_KEYS = Object.values(FIELDS).map(({ key }) => key);

/** Refuses a name, with the nearest known one. A name that does not look like one may be a pasted secret. */
export function unknownName(what: string, typed: string, known: string[], details?: Record<string, string>): CliError {
  const short = typed.slice(0, 64);
  const usual = ELSEWHERE.find(([look, key]) => known.includes(key) && look.test(bareName(short)))?.[1];
  const nearest = usual ?? closestName(short, known);
  const looksLikeName = /^[a-z][a-z_ .-]{0,28}\d?$/i.test(typed) || (what === 'profile' && typed.length < 30);
  const choices = known.length ? `Use one of ${known.slice(0, 30).join(', ')}` : `No ${what} is defined`;
  return configError(
    `Unknown ${what}${looksLikeName ? ` "${typed}"` : ''}`,
    nearest ? `Did you mean ${nearest}?` : choices,
    details,
  );
}
