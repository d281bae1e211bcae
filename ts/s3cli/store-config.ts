import { join } from 'node:path';
import type { S3Config, S3Credentials, StoreConfig } from '../storage/index.js';
import { closestName } from '../text/index.js';
import {
  configError,
  FIELDS,
  hostOf,
  PROVIDER_NAMES,
  SERVICES,
  type Service,
  type Settings,
  variableOf,
} from './config/index.js';
import type { S3cliIo } from './io.js';

type Surroundings = Pick<S3cliIo, 'env' | 'home'>;

/** The part of the settings that says which store is meant. */
type StoreSettings = Omit<Settings, 'profile' | 'aliases' | 'configFile' | 'stateFolder' | 'secrets' | 'warnings'>;

const GIVE_KEYS = 'Run "s3cli login", or set S3CLI_ACCESS_KEY and S3CLI_SECRET_KEY';

/** The store that the settings name. `pluginProviders` are the names that plugins have added. */
export function storeConfig(settings: StoreSettings, io: Surroundings, pluginProviders: string[] = []): StoreConfig {
  const { provider } = settings;
  const service = SERVICES.get(provider);
  if (service) return s3Config(settings, service, io);
  if (provider === 'local') return localConfig(settings, io);
  if (pluginProviders.includes(provider)) return pluginConfig(settings);
  const known = [...PROVIDER_NAMES, ...pluginProviders];
  const nearest = closestName(provider, known);
  throw configError(
    'Unknown provider',
    `${nearest ? `Did you mean ${nearest}? ` : ''}Use one of ${known.join(', ')}. Any other S3-compatible service is s3 with an endpoint`,
    { Provider: provider, From: settings.sources.provider ?? 'the default' },
  );
}

/** Says where a store is, without its keys. */
export function describeStore(config: StoreConfig): string {
  if (config.provider === 'fs') return `the folder ${config.root}`;
  if (config.provider !== 's3') return config.provider;
  const { bucket, endpoint, preset = 's3' } = config as S3Config;
  return `the bucket ${bucket} at ${endpoint ?? SERVICES.get(preset)?.vendor}`;
}

function localConfig({ path, bucket, prefix = '' }: StoreSettings, { home }: Surroundings): StoreConfig {
  if (bucket && (/[/\\:]/.test(bucket) || /^\.+$/.test(bucket))) {
    throw configError('A bucket name cannot be a path', 'Name the folder with --path', { Bucket: bucket });
  }
  if (prefix.split(/[/\\]/).includes('..')) {
    throw configError('A prefix cannot leave its folder', 'Name the folder with --path', { Prefix: prefix });
  }
  const root = path ? join(path, bucket ?? '') : join(home, '.s3cli', 'storage', bucket ?? 'default');
  return { provider: 'fs', root: join(root, ...prefix.split('/')) };
}

function s3Config(settings: StoreSettings, { preset, needs }: Service, io: Surroundings): StoreConfig {
  const { provider, bucket, prefix, endpoint, region, accountId, partSize } = settings;
  if (!bucket) {
    throw configError('No bucket is set', 'Pass --bucket, set S3CLI_BUCKET, or run "s3cli config set bucket NAME"');
  }
  if (needs && !endpoint && !settings[needs]) {
    const { key } = FIELDS[needs];
    throw configError(
      `The ${provider} provider needs an endpoint${needs === 'endpoint' ? '' : ` or its ${key}`}`,
      `Set ${variableOf(needs)}, or run "s3cli config set ${key} VALUE"`,
    );
  }
  return {
    provider: 's3',
    preset,
    accountId: needs === 'accountId' ? accountId : undefined,
    bucket,
    prefix,
    endpoint,
    // A cloud's regions are in lower case. A server of one's own may have any name.
    region: !endpoint || (preset && needs !== 'endpoint') ? region?.toLowerCase() : region,
    credentials: ownKeys(settings, io) ?? awsKeys(settings, io),
    partSize,
    concurrency: settings.uploadConcurrency,
    verifyTls: settings.verifySsl ? undefined : false,
    publicUrl: settings.publicUrl,
  };
}

function pluginConfig(settings: StoreSettings): StoreConfig {
  const { provider, endpoint, region, bucket, prefix, path, options } = settings;
  const given = { endpoint, region, bucket, prefix, path, credentials: ownKeys(settings, { env: {} }) };
  return { ...Object.fromEntries(Object.entries(given).filter(([, value]) => value)), ...options, provider };
}

function ownKeys(settings: StoreSettings, { env }: Pick<S3cliIo, 'env'>): S3Credentials | undefined {
  const { accessKey, secretKey, sessionToken, sources, withheldKeys } = settings;
  if (withheldKeys) throw wrongHost(withheldKeys.source, withheldKeys.host, hostOf(settings));
  const source = sources.accessKey ?? sources.secretKey ?? sources.sessionToken;
  if (!source) return undefined;
  if (!accessKey || !secretKey) {
    const missing = accessKey ? 'secretKey' : 'accessKey';
    throw configError(
      source.startsWith('[') ? `${FIELDS[missing].key} is not set in ${source}` : `${variableOf(missing)} is not set`,
      'Both keys of a pair come from one place: set the other there too, or neither',
    );
  }
  // Without an endpoint of ours, the SDK follows this variable.
  if (source.startsWith('[') && hostOf(settings) === 'AWS' && awsEndpoint(env)) {
    throw wrongHost(source, 'AWS', 'the host in AWS_ENDPOINT_URL');
  }
  return { accessKeyId: accessKey, secretAccessKey: secretKey, sessionToken };
}

/** Undefined leaves it to the SDK's chain. What that finds unasked is for AWS, and goes nowhere else. */
function awsKeys(settings: StoreSettings, { env }: Surroundings): S3Credentials | undefined {
  const host = hostOf(settings);
  const [accessKeyId, secretAccessKey] = [env.AWS_ACCESS_KEY_ID?.trim(), env.AWS_SECRET_ACCESS_KEY?.trim()];
  const meantFor = awsEndpoint(env);
  if (accessKeyId && secretAccessKey) {
    if (meantFor && host !== 'AWS' && meantFor !== host) throw wrongHost('AWS_ACCESS_KEY_ID', meantFor, host);
    return { accessKeyId, secretAccessKey, sessionToken: env.AWS_SESSION_TOKEN?.trim() };
  }
  const atAws = host === 'AWS' || /^https:.*\.amazonaws\.com(\.cn)?$/.test(host ?? '');
  if (atAws || env.AWS_PROFILE || env.AWS_SHARED_CREDENTIALS_FILE) return undefined;
  throw configError(`No keys are set for ${host}`, `${GIVE_KEYS}. AWS_PROFILE picks keys from AWS's own files`);
}

function awsEndpoint(env: S3cliIo['env']): string | undefined {
  const url = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL;
  return url && URL.canParse(url) ? new URL(url).origin : undefined;
}

function wrongHost(source: string, meantFor: string, host: string | undefined): Error {
  return configError('The keys are for another host, and were not used', `${GIVE_KEYS}, for this host`, {
    Keys: `from ${source}, for ${meantFor}`,
    Host: host ?? 'none',
  });
}
