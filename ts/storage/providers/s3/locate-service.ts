import { invalidConfig } from '../../settings.js';
import { quote } from '../../storage-error.js';
import { GENERIC, PRESET_NAMES, PRESETS, type Preset, type PresetName } from './presets.js';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])(:|\/|$)/i;
const LABEL = '[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?';

/** What may fill a place in a preset's host name. An R2 account id can be followed by a jurisdiction: `ID.eu`. */
const PLACES = { region: LABEL, accountId: `${LABEL}(?:\\.${LABEL})?` };

export const NO_SECRETS_IN_URLS =
  'Keys do not belong in a URL, which gets logged. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or pass a config with "credentials".';

export interface ServiceChoice {
  preset?: string;
  accountId?: string;
  endpoint?: string;
  region?: string;
  forcePathStyle?: boolean;
}

export interface ServiceLocation {
  preset: Preset;
  endpoint?: string;
  region?: string;
  forcePathStyle: boolean;
}

/** Picks the preset, by the setting, the provider's name or the endpoint's host, and works out where requests go. */
export function locateService(provider: string, choice: ServiceChoice): ServiceLocation {
  const given = choice.endpoint === undefined ? undefined : readUrl('endpoint', choice.endpoint.trim());
  const preset = pickPreset(provider, choice.preset) ?? presetAt(given) ?? GENERIC;
  if (choice.accountId !== undefined && !preset.endpoint.includes('{accountId}')) {
    throw invalidConfig(`${preset.title} has no use for "accountId". Remove it, or name the preset cf-r2.`);
  }
  const onOwnHost = given === undefined ? undefined : hostPattern(preset).exec(given);
  const named = choice.region?.trim();
  const region =
    (preset.endpoint.includes('{region}') ? named?.toLowerCase() : named) || onOwnHost?.groups?.region || preset.region;
  return {
    preset,
    endpoint: given ?? presetEndpoint(preset, { region, accountId: choice.accountId?.trim() }),
    // Another vendor's signature must not follow AWS_REGION.
    region: region ?? (preset.endpoint === 'sdk' ? undefined : 'us-east-1'),
    forcePathStyle: choice.forcePathStyle ?? (preset.addressing === 'path' || (given !== undefined && !onOwnHost)),
  };
}

function pickPreset(provider: string, setting = 'auto'): Preset | undefined {
  const implied = Object.hasOwn(PRESETS, provider) ? provider : undefined;
  const named = setting.trim().toLowerCase();
  const name = named === 'auto' ? implied : named;
  if (name === undefined) return undefined;
  if (!Object.hasOwn(PRESETS, name)) {
    throw invalidConfig(`There is no preset ${quote(name)}. Use one of ${PRESET_NAMES.join(', ')}.`);
  }
  if (implied && name !== implied) {
    throw invalidConfig(
      `The provider ${implied} cannot have the preset ${name}. Remove "preset", or use the provider s3.`,
    );
  }
  return PRESETS[name as PresetName];
}

/** The preset whose own host the endpoint is. */
function presetAt(url: string | undefined): Preset | undefined {
  if (url === undefined) return undefined;
  return Object.values<Preset>(PRESETS).find((preset) => preset.alias === url || hostPattern(preset).test(url));
}

function hostPattern({ endpoint }: Preset): RegExp {
  const group = (_: string, name: keyof typeof PLACES): string => `(?<${name}>${PLACES[name]})`;
  return new RegExp(`^${endpoint.replaceAll('.', '\\.').replace(/\{(\w+)\}/g, group)}$`);
}

function presetEndpoint(preset: Preset, values: Partial<Record<keyof typeof PLACES, string>>): string | undefined {
  const { title, endpoint } = preset;
  if (endpoint === 'sdk') return undefined;
  if (endpoint === 'yours') throw invalidConfig(`${title} needs an "endpoint": the URL of your server.`);
  return endpoint.replace(/\{(\w+)\}/g, (_, name: keyof typeof PLACES) => {
    const value = values[name];
    if (!value) throw invalidConfig(`${title} needs "${name}", to make ${endpoint}. Set it, or give an "endpoint".`);
    if (!new RegExp(`^${PLACES[name]}$`, 'i').test(value)) {
      throw invalidConfig(`The setting "${name}" is only that part of ${endpoint}. A whole URL goes in "endpoint".`);
    }
    return value.toLowerCase();
  });
}

/** An empty endpoint is refused: it is an unset variable more often than a wish to reach AWS. */
export function readUrl(setting: string, text: string): string {
  const full = text.includes('://') ? text : `${LOOPBACK.test(text) ? 'http' : 'https'}://${text}`;
  const url = URL.canParse(full) ? new URL(full) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash) {
    throw invalidConfig(`The setting "${setting}" must be an http or https URL, such as http://127.0.0.1:9000.`);
  }
  if (url.username || url.password) throw invalidConfig(NO_SECRETS_IN_URLS);
  return url.origin + url.pathname.replace(/\/$/, '');
}
