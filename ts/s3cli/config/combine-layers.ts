import { configError } from './config-error.js';
import { FIELD_NAMES, type FieldName, type Layer, type Values } from './fields.js';
import { hostOf, providerOf, sameProvider } from './services.js';

export interface Combined {
  values: Values;
  sources: Partial<Record<FieldName, string>>;
  /** Keys that were left out, because they belong to another host than the one in use. */
  withheldKeys?: { source: string; host: string };
}

export interface Layers {
  /** `[default]` and `[settings]`. */
  base: Layer;
  profile?: Layer;
  variables: Layer;
  flags: Layer;
}

export const KEYS: FieldName[] = ['accessKey', 'secretKey', 'sessionToken'];
const OF_A_HOST: FieldName[] = ['endpoint', 'publicUrl'];
const OF_A_PROVIDER: FieldName[] = [...OF_A_HOST, 'accountId', 'region', 'path', 'options'];
/** All that describes one store. */
export const OF_A_STORE: FieldName[] = ['provider', 'bucket', 'prefix', ...OF_A_PROVIDER, ...KEYS];
/** A layer that gives one of a group replaces all of it. */
export const GROUPS: FieldName[][] = [KEYS, ['passphrase', 'keyFile']];

/** A later layer wins, but what describes one service is not carried over to another. Encryption always is. */
export function combineLayers({ base, profile, variables, flags }: Layers): Combined {
  const combined: Combined = { values: {}, sources: {} };
  const { values, sources } = combined;
  const drop = (names: FieldName[]): void => {
    for (const name of names) {
      delete values[name];
      delete sources[name];
    }
  };
  let keysHost: string | undefined;
  for (const layer of [base, profile, variables, flags]) {
    if (!layer) continue;
    const upper = layer.values;
    if (layer === profile) refuseUnclearHost(values, layer);
    drop(leftBehind(values, upper, layer === profile));
    for (const group of GROUPS) if (group.some((name) => upper[name] !== undefined)) drop(group);
    for (const name of FIELD_NAMES.filter((each) => upper[each] !== undefined)) {
      Object.assign(values, { [name]: upper[name] });
      sources[name] = layer.source(name);
    }
    const givesKeys = KEYS.some((name) => upper[name]);
    if (layer === base || layer === profile) keysHost = hostOf(values);
    else if (givesKeys) keysHost = namesHost(upper) ? hostOf(values) : undefined;
  }
  const source = sources.accessKey ?? sources.secretKey;
  if (source && keysHost && keysHost !== hostOf({ ...values, provider: providerOf(values) })) {
    combined.withheldKeys = { source, host: keysHost };
    drop(KEYS);
  }
  return combined;
}

/** Variables are set for the run at hand, so their keys are tied only to a host that they name themselves. */
function namesHost({ provider = 's3', endpoint, accountId }: Values): boolean {
  return (endpoint ?? accountId) !== undefined || provider !== 's3';
}

/** What `upper` does not inherit from `lower`. */
function leftBehind(lower: Values, upper: Values, isProfile: boolean): FieldName[] {
  const named = upper.provider ?? (upper.path && !upper.endpoint ? 'local' : undefined);
  const located = upper.endpoint ?? upper.accountId;
  if (!named && !located) return [];
  // To a profile, keys in a `[default]` that names no service are what they are on their own: AWS's.
  const provider = lower.provider ?? (lower.endpoint || (isProfile && lower.accessKey) ? 's3' : undefined);
  if (!provider) return [];
  const from = hostOf({ ...lower, provider });
  if (from && from === hostOf({ ...upper, provider: named ?? provider })) return [];
  const otherProvider = named ? !sameProvider(named, provider) : provider === 'local';
  if (!otherProvider && (!located || !from)) return [];
  if (isProfile && !named && !upper.endpoint) return OF_A_STORE.filter((name) => name !== 'provider');
  if (isProfile) return OF_A_STORE;
  if (!otherProvider) return OF_A_HOST;
  // To the local provider a bucket is a folder, and `--path` alone means that very folder.
  return ['provider', ...OF_A_PROVIDER, ...(upper.path ? (['bucket', 'prefix'] as const) : [])];
}

/** `provider = "s3"` is AWS on its own, and the endpoint of `[default]` by inheritance. Keys must not be guessed at. */
function refuseUnclearHost(lower: Values, { values, source }: Layer): void {
  if (values.provider !== 's3' || values.endpoint || !values.accessKey) return;
  if (!lower.endpoint || providerOf(lower) !== 's3') return;
  throw configError(
    `The keys in ${source('accessKey')} could be for AWS or for the endpoint in [default]`,
    'Give the profile its own endpoint, or provider = "aws"',
  );
}
