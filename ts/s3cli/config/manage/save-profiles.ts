import type { Context } from '../../context.js';
import { GROUPS, OF_A_STORE } from '../combine-layers.js';
import { FIELD_NAMES, FIELDS, type FieldName, type Values } from '../fields.js';
import { locateConfig, readConfig } from '../load-settings.js';
import { type ConfigFile, parseConfig } from '../parse-config.js';
import { hostOf } from '../services.js';
import { editToml, type TomlValue } from './edit-toml.js';
import { profilePath } from './setting-key.js';
import { updateConfig } from './update-config.js';

export function sectionOf(config: ConfigFile, profile: string): Values {
  return config.profiles.get(profile) ?? (profile === 'default' ? config.default : {});
}

/** Writes all the profiles or none, and asks first if a value would be lost. Resolves to the file's path. */
export async function saveProfiles(context: Context, profiles: Map<string, Values>, yes?: boolean): Promise<string> {
  const { io, flags } = context;
  const { config } = await readConfig(flags(), io);
  const losses = [...profiles].flatMap(([profile, values]) => {
    const old = sectionOf(config, profile);
    const lost = changesTo(old, values).filter((name) => old[name] !== undefined);
    return lost.length
      ? [`[${profilePath(profile).join('.')}]: ${lost.map((name) => FIELDS[name].key).join(', ')}`]
      : [];
  });
  if (losses.length) await context.confirm(yes, losses, 'Replace these settings?');
  return updateConfig(context, (old = '') => {
    const current = parseConfig(old, locateConfig(flags(), io).file, io.home);
    let text = old;
    for (const [profile, values] of profiles) {
      const table = current.profiles.has(profile) ? ['profile', profile] : profilePath(profile);
      for (const name of changesTo(sectionOf(current, profile), values)) {
        text = editToml(text, [...table, FIELDS[name].key], values[name] as TomlValue | undefined);
      }
    }
    return text;
  });
}

/** The settings to write or remove. What belonged to another host, or to a replaced pair, does not stay behind. */
function changesTo(old: Values, values: Values): FieldName[] {
  const [from, to] = [hostOf(old), hostOf(values)];
  const replaced = [
    ...(from && to && from !== to ? OF_A_STORE : []),
    ...GROUPS.filter((group) => group.some((name) => values[name] !== undefined)).flat(),
  ];
  return FIELD_NAMES.filter(
    (name) => (values[name] !== undefined || replaced.includes(name)) && values[name] !== old[name],
  );
}
