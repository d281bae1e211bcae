import { existsSync } from 'node:fs';
import { closestName } from '../../../text/index.js';
import { CliError, usageError } from '../../cli-error.js';
import type { Context } from '../../context.js';
import { configError } from '../config-error.js';
import { FIELDS } from '../fields.js';
import { locateConfig, profileName } from '../load-settings.js';
import { parseToml } from '../parse-toml.js';
import { readTextFile } from '../read-text-file.js';
import { readValue } from '../read-value.js';
import { PROVIDER_NAMES, SERVICES } from '../services.js';
import { readInput } from './ask.js';
import { editToml, type TomlValue } from './edit-toml.js';
import { readKey, type SettingKey } from './setting-key.js';
import { updateConfig } from './update-config.js';
import { warnOfAws } from './warn-of-aws.js';

const TEMPLATE = `# Settings of s3cli. Flags win over S3CLI_* variables, those over a profile, and that over [default].
# "s3cli login" fills in a service and its keys; "s3cli whoami" shows what is in effect.

[default]
# With nothing set, files are kept in ~/.s3cli/storage/default.
# provider = "r2"    # ${PROVIDER_NAMES.join(', ')}
# endpoint = "https://ACCOUNT.r2.cloudflarestorage.com"
# bucket = "my-files"

# Chosen with --profile dev, or S3CLI_PROFILE=dev.
# [profile.dev]
# provider = "minio"
# endpoint = "http://localhost:9000"
# bucket = "dev-files"

[settings]
# color = "auto"
# verify_ssl = true
# default_expiry = "7d"
# upload_concurrency = 4
# download_concurrency = 4
# part_size = "8MB"

[aliases]
# videos = "prefix:videos/*"
`;

export async function setSetting(context: Context, typed: string, given?: string, yes?: boolean): Promise<void> {
  const { io, output } = context;
  if (typed.includes('=') && given === undefined)
    throw usageError('KEY holds an "="', 'Write: s3cli config set KEY VALUE');
  const key = readKey(typed, profileName(context.flags(), io));
  const name = key.path.join('.');
  const text = given === undefined || given === '-' ? await readInput(context, name, key.secret) : given;
  if (key.secret) output.mask(text);
  if (text.trim() === '') throw usageError('The value is empty', `To remove it, run "s3cli config unset ${name}"`);
  const value = toStored(key, text, context);
  await confirmLoss(context, key, value, yes);
  const edit = (old = ''): string => {
    if (key.field === 'provider') checkProvider(String(value), old);
    return editToml(old, key.path, value);
  };
  const file = await warnOfAws(context, key.path, () => updateConfig(context, edit), key.field === 'provider');
  output.done(`Set ${name} in ${file}`);
  if (key.secret && text === given) output.note("Leave the value out to keep a secret out of your shell's history.");
  await output.result([{ key: name, file }]);
}

/** It also removes a name that is not known, so that a mistyped one can be mended, and `profile.NAME`. */
export async function unsetSetting(context: Context, typed: string, yes?: boolean): Promise<void> {
  const current = profileName(context.flags(), context.io);
  const wholeProfile = /^profile\.([^.]+)$/i.exec(typed)?.[1];
  const key = wholeProfile
    ? { path: ['profile', wholeProfile], secret: true }
    : readKey(typed, current, { mustBeKnown: false });
  const name = key.path.join('.');
  await confirmLoss(context, key, undefined, yes);
  let changed = false;
  const edit = (old = ''): string => {
    const text = editToml(old, key.path, undefined);
    changed = text !== old;
    if (!changed && !wholeProfile) readKey(typed, current);
    return text;
  };
  const file = await warnOfAws(context, key.path, () => updateConfig(context, edit));
  if (changed) context.output.done(`Removed ${name} from ${file}`);
  else context.output.note(`${name} is not in ${file}`);
  await context.output.result(changed ? [{ key: name, file }] : []);
}

export async function initConfig(context: Context, force?: boolean): Promise<void> {
  const { file } = locateConfig(context.flags(), context.io);
  const write = (): string => {
    if (force || !existsSync(file)) return TEMPLATE;
    throw new CliError('FileExists', 'There is a config file already', {
      details: { File: file },
      help: 'Change it with "s3cli config set", or pass --force to replace it and lose what it holds',
    });
  };
  await updateConfig(context, write, { replacing: true });
  context.output.done(`Wrote ${file}`);
  await context.output.result([{ file }]);
}

/** Checks the text, and gives it the TOML type of its setting. A relative path starts from where it was typed. */
function toStored({ field, entry }: SettingKey, text: string, { io }: Context): TomlValue {
  const places = { folder: io.cwd, home: io.home };
  if (!field || entry) return String(readValue('text', text, places, 'The value'));
  const { kind, key } = FIELDS[field];
  if (kind === 'list') {
    const items = text.trim().startsWith('[') ? parseToml(`list = ${text}`, 'the value').list : text.split(',');
    const list = readValue(kind, items, places, key) as string[];
    return list.map((item) => (item.startsWith('.') ? String(readValue('path', item, places, key)) : item));
  }
  const value = readValue(kind, text, places, key) as TomlValue;
  const keepsItsWords = kind === 'duration' || kind === 'partSize' || (kind === 'path' && text.startsWith('~'));
  return keepsItsWords ? text.trim() : value;
}

/** A plugin may bring any name, so with plugins it is checked on use. */
function checkProvider(provider: string, text: string): void {
  if (provider === 'local' || SERVICES.has(provider) || editToml(text, ['settings', 'plugins'], undefined) !== text)
    return;
  const nearest = closestName(provider, PROVIDER_NAMES);
  const help = `Use one of ${PROVIDER_NAMES.join(', ')}, or set plugins first`;
  throw configError('Unknown provider', nearest ? `Did you mean ${nearest}? ${help}` : help, { Provider: provider });
}

/** Asks before a passphrase or a whole profile goes: neither can be fetched again. */
async function confirmLoss(context: Context, key: SettingKey, value?: TomlValue, yes?: boolean): Promise<void> {
  const isProfile = key.path[0] === 'profile' && key.path.length === 2;
  if (key.field !== 'passphrase' && !isProfile) return;
  const { file } = locateConfig(context.flags(), context.io);
  const text = readTextFile(file)?.text ?? '';
  parseToml(text, file);
  if (editToml(text, key.path, undefined) === text || editToml(text, key.path, value) === text) return;
  const stake = isProfile
    ? 'Its keys and passphrase go with it.'
    : 'Files encrypted with it cannot be read without it.';
  await context.confirm(yes, [stake], `${value === undefined ? 'Remove' : 'Replace'} ${key.path.join('.')}?`);
}
