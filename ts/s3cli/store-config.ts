import { join, resolve } from 'node:path';
import type { StoreConfig } from '../storage/index.js';
import type { S3cliIo } from './io.js';
import { configError, type Settings } from './settings.js';

type Places = Pick<S3cliIo, 'cwd' | 'home'>;

const PROVIDERS = new Map<string, (settings: Settings, places: Places) => StoreConfig>([
  ['local', localConfig],
  ['s3', s3Config],
  ['minio', (settings) => s3Config(withEndpoint(settings))],
]);

export const PROVIDER_NAMES = [...PROVIDERS.keys()];

/** The store that the settings name. With no provider given, a bucket or an endpoint means S3. */
export function storeConfig(settings: Settings, places: Places): StoreConfig {
  const remote = settings.endpoint || (settings.bucket && !settings.path);
  const provider = settings.provider ?? (remote ? 's3' : 'local');
  const configure = PROVIDERS.get(provider.toLowerCase());
  if (!configure) {
    throw configError(
      'Unknown provider',
      `Use one of ${PROVIDER_NAMES.join(', ')}. Any other S3-compatible service is s3 with --endpoint`,
      { Provider: provider },
    );
  }
  return configure(settings, places);
}

/** Says where a store is, without its keys. */
export function describeStore(config: StoreConfig): string {
  if (config.provider === 'fs') return `the folder ${config.root}`;
  if (config.provider === 's3') return `the bucket ${config.bucket} at ${config.endpoint ?? 'AWS'}`;
  return config.provider;
}

function localConfig({ path, bucket }: Settings, { cwd, home }: Places): StoreConfig {
  if (bucket && (/[/\\:]/.test(bucket) || /^\.+$/.test(bucket))) {
    throw configError('A bucket name cannot be a path', 'Name the folder with --path', { Bucket: bucket });
  }
  const root = path
    ? resolve(
        cwd,
        path.replace(/^~(?=$|[/\\])/, () => home),
        bucket ?? '',
      )
    : join(home, '.s3cli', 'storage', bucket ?? 'default');
  return { provider: 'fs', root };
}

function s3Config({ bucket, endpoint, region, accessKey, secretKey }: Settings): StoreConfig {
  if (!bucket) throw configError('No bucket is set', 'Pass --bucket or set S3CLI_BUCKET');
  if (!accessKey !== !secretKey) {
    throw configError(
      `${accessKey ? 'S3CLI_SECRET_KEY' : 'S3CLI_ACCESS_KEY'} is not set`,
      "Set both S3CLI_ACCESS_KEY and S3CLI_SECRET_KEY, or neither to use AWS's own variables and files",
    );
  }
  return {
    provider: 's3',
    bucket,
    region,
    endpoint: endpoint && withoutKeys(endpoint),
    credentials: accessKey && secretKey ? { accessKeyId: accessKey, secretAccessKey: secretKey } : undefined,
  };
}

function withEndpoint(settings: Settings): Settings {
  if (settings.endpoint) return settings;
  throw configError(`The ${settings.provider} provider needs an endpoint`, 'Pass --endpoint or set S3CLI_ENDPOINT');
}

function withoutKeys(endpoint: string): string {
  if (endpoint.includes('@')) {
    throw configError('The endpoint must not hold keys', 'Put them in S3CLI_ACCESS_KEY and S3CLI_SECRET_KEY');
  }
  return endpoint;
}
