import { isAbsolute, join, resolve } from 'node:path';
import type { S3cliIo } from '../io.js';
import { expandHome } from '../typed-path.js';
import { type Combined, combineLayers } from './combine-layers.js';
import { configError } from './config-error.js';
import {
  DEFAULTS,
  FIELD_NAMES,
  FIELDS,
  type FieldName,
  type GeneralValues,
  type Layer,
  type ProfileValues,
  variableOf,
} from './fields.js';
import type { ConfigFile } from './parse-config.js';
import { openFileWarning, readTextFile } from './read-text-file.js';
import { readValue } from './read-value.js';
import { secretsIn } from './secrets-in.js';
import { providerOf } from './services.js';
import { unknownName } from './unknown-name.js';

/** The global flags. Keys have none: other users can read a command line. */
export interface SettingFlags {
  config?: string;
  profile?: string;
  provider?: string;
  endpoint?: string;
  region?: string;
  bucket?: string;
  prefix?: string;
  path?: string;
  /** Only if the user gave it. */
  color?: string;
  /** False after `--no-verify-ssl`. True says nothing, since it is the flag's default. */
  verifySsl?: boolean;
}

export interface Settings extends ProfileValues, GeneralValues, Omit<Combined, 'values'> {
  provider: string;
  encrypt: boolean;
  profile: string;
  /** As written: `videos` → `prefix:videos/*`. */
  aliases: Map<string, string>;
  /** The file that was read, or would have been. */
  configFile: string;
  /** Where resume and sync state is kept. It may not exist yet. */
  stateFolder: string;
  /** Every secret in the file and the variables, in use or not, for masking. */
  secrets: string[];
  /** To be shown once, on stderr. */
  warnings: string[];
}

export type Surroundings = Pick<S3cliIo, 'env' | 'cwd' | 'home'>;

const FLAG_NAMES = ['provider', 'endpoint', 'region', 'bucket', 'prefix', 'path', 'color'] as const;

/** Flags win over variables, those over the profile, and that over `[default]`. It opens no store. */
export async function loadSettings(flags: SettingFlags, io: Surroundings): Promise<Settings> {
  const { file, named } = locateConfig(flags, io);
  const { config, exists, warnings } = await readConfig(flags, io);
  if (named && !exists) {
    throw configError('Config file not found', `Check ${named}, or make the file with "s3cli config init"`, {
      File: file,
    });
  }
  const profile = profileName(flags, io);
  const chosen = config.profiles.get(profile);
  if (!chosen && profile !== 'default') {
    throw unknownName('profile', profile, ['default', ...config.profiles.keys()], { File: file });
  }
  const variables = variableLayer(io);
  const { values, ...rest } = combineLayers({
    base: {
      values: { ...config.default, ...config.settings },
      source: (name) => (FIELDS[name].section === 'settings' ? '[settings]' : '[default]'),
    },
    profile: chosen && { values: chosen, source: () => `[profile.${profile}]` },
    variables,
    flags: flagLayer(flags, io),
  });
  return {
    ...DEFAULTS,
    ...values,
    ...rest,
    provider: providerOf(values),
    profile,
    aliases: config.aliases,
    configFile: file,
    stateFolder: join(io.home, '.s3cli', 'state'),
    secrets: [...new Set([...secretsOf(config), ...secretsIn(variables.values)])],
    warnings,
  };
}

/** The config file's content, which is empty where there is no file. The parser loads only if there is one. */
export async function readConfig(
  flags: SettingFlags,
  io: Surroundings,
): Promise<{ config: ConfigFile; exists: boolean; warnings: string[] }> {
  const { file, named } = locateConfig(flags, io);
  const found = named || isAbsolute(io.home) ? readTextFile(file) : undefined;
  const config: ConfigFile = found
    ? (await import('./parse-config.js')).parseConfig(found.text, file, io.home)
    : { default: {}, profiles: new Map(), settings: {}, aliases: new Map() };
  const exposed = found?.openToOthers && secretsOf(config).length > 0;
  return { config, exists: found !== undefined, warnings: exposed ? [openFileWarning(file)] : [] };
}

function secretsOf(config: ConfigFile): string[] {
  return [config.default, ...config.profiles.values()].flatMap(secretsIn);
}

/** The working folder is never searched: a checkout must not choose endpoints or plugins. */
export function locateConfig(flags: SettingFlags, { env, cwd, home }: Surroundings): { file: string; named?: string } {
  const [flag, variable] = [flags.config?.trim(), env.S3CLI_CONFIG?.trim()];
  const given = flag || variable;
  if (!given) return { file: join(home, '.s3cli', 'config.toml') };
  const file = resolve(cwd, expandHome(given, home));
  return { file, named: flag ? '--config' : 'S3CLI_CONFIG' };
}

export function profileName(flags: SettingFlags, { env }: Surroundings): string {
  return flags.profile?.trim() || env.S3CLI_PROFILE?.trim() || 'default';
}

export function variableLayer(io: Surroundings): Layer {
  const names = FIELD_NAMES.filter((name) => !FIELDS[name].fileOnly);
  return readLayer(names, (name) => io.env[variableOf(name)], variableOf, io);
}

export function flagLayer(flags: SettingFlags, io: Surroundings): Layer {
  const source = (name: FieldName): string => (name === 'verifySsl' ? '--no-verify-ssl' : `--${name}`);
  const layer = readLayer(FLAG_NAMES, (name) => flags[name], source, io);
  if (flags.verifySsl === false) layer.values.verifySsl = false;
  return layer;
}

function readLayer<Name extends FieldName>(
  names: readonly Name[],
  textOf: (name: Name) => string | undefined,
  source: Layer['source'],
  { cwd, home }: Surroundings,
): Layer {
  const entries = names.map((name) => [
    name,
    readValue(FIELDS[name].kind, textOf(name), { folder: cwd, home }, source(name)),
  ]);
  return { values: Object.fromEntries(entries.filter(([, value]) => value !== undefined)), source };
}
