import { printable } from '../../../text/index.js';
import { CliError } from '../../cli-error.js';
import type { Context } from '../../context.js';
import { FIELDS } from '../fields.js';
import { locateConfig, readConfig, type Settings } from '../load-settings.js';
import { unknownName } from '../unknown-name.js';
import { readKey } from './setting-key.js';
import { rowLines, type SettingRow, settingRows, valueText } from './setting-rows.js';

export function rowsInEffect(settings: Settings): SettingRow[] {
  return settingRows(settings, (name) => settings.sources[name] ?? 'built in');
}

/** The value in effect; for a key that names a profile, what that section itself says. */
export async function getSetting(context: Context, typed: string): Promise<void> {
  const settings = await context.settings();
  const { path, field, entry, profile } = readKey(typed, settings.profile);
  let rows = [...rowsInEffect(settings), ...aliasRows(settings)];
  if (profile) {
    const { config } = await readConfig(context.flags(), context.io);
    const values = path[0] === 'default' ? config.default : config.profiles.get(profile);
    if (!values) throw unknownName('profile', profile, ['default', ...config.profiles.keys()]);
    rows = settingRows(values, () => (path[0] === 'default' ? '[default]' : `[profile.${profile}]`));
  }
  const key = [field ? FIELDS[field].key : 'aliases', ...(entry ? [entry] : [])].join('.');
  const row = rows.find((each) => each.key === key);
  if (!row) throw new CliError('NotSet', `${key} is not set`, { help: `Run "s3cli config set ${typed} VALUE"` });
  await context.output.result([row], valueText(row.value));
}

/** What is in effect, then the aliases, then the other profiles. */
export async function listSettings(context: Context): Promise<void> {
  const settings = await context.settings();
  const { config } = await readConfig(context.flags(), context.io);
  const others = [...config.profiles].filter(([name]) => name !== settings.profile);
  const rows = [
    ...rowsInEffect(settings),
    ...aliasRows(settings),
    ...(settings.profile === 'default' ? [] : settingRows(config.default, () => '[default]', 'default.')),
    ...others.flatMap(([name, values]) => settingRows(values, () => `[profile.${name}]`, `profile.${name}.`)),
  ];
  await context.output.result(rows, () => rowLines(rows));
}

export function showPath({ io, output, flags }: Context): Promise<void> {
  const { file } = locateConfig(flags(), io);
  return output.result([{ file }], printable(file));
}

function aliasRows({ aliases }: Settings): SettingRow[] {
  return [...aliases].map(([name, value]) => ({ key: `aliases.${name}`, value, source: '[aliases]' }));
}
