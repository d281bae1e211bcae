import { usageError } from '../../cli-error.js';
import { bareName, FIELDS, type FieldName, fieldNamed, SECRET_OPTION } from '../fields.js';
import { FIELD_KEYS, unknownName } from '../unknown-name.js';

/** What a KEY on the command line names. */
export interface SettingKey {
  /** In the file. */
  path: string[];
  /** Absent for an alias, and for a name that is not known. */
  field?: FieldName;
  /** The name of an alias or a plugin's option. */
  entry?: string;
  /** The profile, if the key itself names one. */
  profile?: string;
  secret: boolean;
}

export function profilePath(profile: string): string[] {
  return profile === 'default' ? ['default'] : ['profile', profile];
}

/** Reads `bucket`, `profile.dev.bucket`, `settings.color`, `aliases.videos` or `options.NAME`. */
export function readKey(key: string, current: string, { mustBeKnown = true } = {}): SettingKey {
  const alias = /^alias(?:es)?\.(.+)$/is.exec(key)?.[1];
  if (alias) return { path: ['aliases', alias], entry: alias, secret: false };
  const parts = /^(?:(default|settings)\.|profile\.(.+?)\.)?(?:options\.([^.]+)|([^.]+))$/is.exec(key);
  const [, section, named, option, name = option ? 'options' : key] = parts ?? [];
  const inSettings = section !== undefined && bareName(section) === 'settings';
  const profile = named ?? (section && !inSettings ? 'default' : undefined);
  const table = named ? ['profile', named] : profilePath(profile ?? current);
  const field = fieldNamed(name);
  if (!field) {
    if (mustBeKnown) throw unknownName('setting', name, FIELD_KEYS);
    return { path: [...(inSettings ? ['settings'] : table), name], profile, secret: true };
  }
  const { key: written, section: home, secret = false } = FIELDS[field];
  if (home === 'settings' ? profile : inSettings) {
    if (!mustBeKnown) return { path: [...(inSettings ? ['settings'] : table), written], profile, secret };
    const belongs = home === 'settings' ? 'holds for all profiles' : 'belongs to a profile';
    throw usageError(`${written} ${belongs}`, `Name it as ${written}`);
  }
  if (option)
    return { path: [...table, written, option], field, entry: option, profile, secret: SECRET_OPTION.test(option) };
  if (field === 'options' && mustBeKnown) throw usageError('options is a table', 'Name one as options.NAME');
  return { path: [...(home === 'settings' ? ['settings'] : table), written], field, profile, secret };
}
