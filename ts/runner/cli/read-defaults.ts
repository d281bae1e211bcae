import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { closestName } from '../../text/index.js';
import { readManifest } from '../compile/project.js';
import { UsageError } from '../usage-error.js';
import { FLAG_GROUPS, type Flag, keyOf, namesOf } from './flags.js';
import { repeated } from './option-values.js';

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';

const TYPES: Record<Flag['type'], { wanted: string; accepts(value: unknown): boolean }> = {
  boolean: { wanted: 'true or false', accepts: (value) => typeof value === 'boolean' },
  number: { wanted: 'a number', accepts: (value) => typeof value === 'number' },
  string: { wanted: 'a string with text in it', accepts: isText },
  list: { wanted: 'a string or an array of strings', accepts: (value) => [value].flat().every(isText) },
  ref: { wanted: 'true, false or a git ref', accepts: (value) => typeof value === 'boolean' || isText(value) },
};

const PATHS: Flag = { syntax: '--paths', help: '', type: 'list', parse: repeated };

/** What a key can name. One that is `flagOnly` is known, but refused. */
export const SETTINGS: Flag[] = [PATHS, ...Object.values(FLAG_GROUPS).flat()];

function convert({ type, parse }: Flag, value: unknown): unknown {
  if (!parse) return value;
  return type === 'list' ? [value].flat().flatMap((item) => parse(String(item))) : parse(String(value));
}

/** The defaults under the `tstest` key of the package.json in `cwd`, as the flags would give them. */
export function readDefaults(cwd: string): Record<string, unknown> {
  const path = join(cwd, 'package.json');
  let settings: unknown;
  try {
    settings = existsSync(path) ? readManifest(path).tstest : undefined;
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  if (settings === undefined) return {};
  if (typeof settings !== 'object' || settings === null || Array.isArray(settings))
    throw new UsageError(`"tstest" in ${path} must be an object, as in { "timeout": 300 }.`);

  const flags = new Map(SETTINGS.map((flag) => [keyOf(flag), flag]));
  const keys = [...flags].flatMap(([key, flag]) => (flag.flagOnly ? [] : [key]));
  const defaults: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(settings)) {
    const wrong = (problem: string): UsageError => new UsageError(`"tstest.${key}" in ${path} ${problem}`);
    const flag = flags.get(key);
    if (!flag) {
      const meant = closestName(key, keys);
      throw wrong(`is not a setting. ${meant ? `Did you mean "${meant}"?` : `The settings are ${keys.join(', ')}.`}`);
    }
    if (flag.flagOnly) throw wrong(`cannot be a default. Pass --${namesOf(flag)[0]} to the run that needs it.`);
    const { wanted, accepts } = TYPES[flag.type];
    if (!accepts(value)) throw wrong(`must be ${wanted}, not ${JSON.stringify(value)}.`);
    try {
      defaults[key] = convert(flag, value);
    } catch (error) {
      throw wrong(`cannot be ${JSON.stringify(value)}. ${(error as Error).message}`);
    }
  }
  return defaults;
}
