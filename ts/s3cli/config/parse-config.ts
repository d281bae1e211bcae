import { dirname } from 'node:path';
import { configError } from './config-error.js';
import { bareName, FIELD_NAMES, FIELDS, type Field, fieldNamed, type Values } from './fields.js';
import { parseToml, statementsOf } from './parse-toml.js';
import { isTable, readValue } from './read-value.js';
import { FIELD_KEYS, unknownName } from './unknown-name.js';

export interface ConfigFile {
  default: Values;
  profiles: Map<string, Values>;
  settings: Values;
  aliases: Map<string, string>;
}

const VERSION = 1;
const SECTIONS = ['default', 'profile', 'settings', 'aliases'];
const HOMES = { profile: '[default] or a [profile.NAME]', settings: '[settings]' };

/** Reads and checks a whole config file. A name that is not known is an error: a mistyped endpoint would mean AWS. */
export function parseConfig(text: string, file: string, home: string): ConfigFile {
  const places = { folder: dirname(file), home };
  const where = (path: string[]): Record<string, string> => {
    const found = statementsOf(text).find((statement) =>
      path.every((part, index) => (statement.path[index] ?? (statement.kind === 'pair' && part)) === part),
    );
    return { File: file, ...(found && { Line: `${text.slice(0, found.start).split('\n').length}` }) };
  };
  const entriesOf = (value: unknown, path: string[], fold = bareName): [string, unknown][] => {
    if (!isTable(value)) {
      const help = path[0] === 'profile' ? 'Write a profile as [profile.NAME]' : `Write it as [${path.join('.')}]`;
      throw configError(`${path.join('.')} must be a section`, help, where(path));
    }
    const seen = new Set<string>();
    for (const name of Object.keys(value)) {
      if (seen.has(fold(name))) throw configError('A name is given twice', 'Remove one', where([...path, name]));
      seen.add(fold(name));
    }
    return Object.entries(value);
  };
  const misplaced = ({ key, section }: Field, path: string[]): Error =>
    configError(`${key} is in the wrong section`, `Move it to ${HOMES[section]}`, where(path));
  const readSection = (table: unknown, path: string[], section: Field['section']): Values => {
    const values: Record<string, unknown> = {};
    for (const [key, value] of entriesOf(table, path)) {
      const name = fieldNamed(key);
      if (!name) {
        const known = FIELD_NAMES.filter((each) => FIELDS[each].section === section).map((each) => FIELDS[each].key);
        throw unknownName('setting', key, known, where([...path, key]));
      }
      const field = FIELDS[name];
      if (field.section !== section) throw misplaced(field, [...path, key]);
      values[name] = readValue(field.kind, value, places, field.key, () => where([...path, key]));
    }
    return values;
  };

  const config: ConfigFile = { default: {}, profiles: new Map(), settings: {}, aliases: new Map() };
  const { version = VERSION, ...document } = parseToml(text, file);
  if (String(version) !== String(VERSION)) {
    const help = `This s3cli reads version ${VERSION}; update it`;
    throw configError('The config file is of another version', help, where(['version']));
  }
  for (const [written, table] of entriesOf(document, [])) {
    const section = bareName(written);
    const field = fieldNamed(written);
    if (section === 'default') config.default = readSection(table, [written], 'profile');
    else if (section === 'settings') config.settings = readSection(table, [written], 'settings');
    else if (section === 'profile') {
      for (const [name, profile] of entriesOf(table, [written], String)) {
        config.profiles.set(name, readSection(profile, [written, name], 'profile'));
      }
    } else if (section === 'aliases') {
      for (const [name, value] of entriesOf(table, [written], String)) {
        const target = readValue('text', value, places, 'An alias', () => where([written, name]));
        if (target) config.aliases.set(name, String(target));
      }
    } else if (field && !isTable(table)) throw misplaced(FIELDS[field], [written]);
    else if (isTable(table)) throw unknownName('section', written, SECTIONS, where([written]));
    else throw unknownName('setting', written, FIELD_KEYS, where([written]));
  }
  return config;
}
