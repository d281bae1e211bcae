import { PRESET_NAMES, type PresetName } from '../providers/s3/presets.js';
import { invalidConfig } from '../settings.js';
import type { CustomConfig } from '../store-config.js';

/** A built-in name, or one that was registered. */
export type StorageProvider = 'memory' | 'fs' | 's3' | PresetName | (string & {});

/** A field named here that the provider has no use for is left aside, so that one config can serve several. */
export interface BucketConfig {
  provider: StorageProvider;
  bucketName: string;
  /** For `fs`: the folder that holds the files. The bucket's name is no part of their paths. */
  rootDirectory?: string;
  region?: string;
  /** For `cf-r2`. */
  accountId?: string;
  /** Not needed: the HMAC keys of `gcs` belong to a project already. */
  projectId?: string;
  endpoint?: string;
  /** If absent: the AWS SDK's usual credential chain. Other fields are for plugins. */
  credentials?: { accessKeyId?: string; secretAccessKey?: string; sessionToken?: string } | object;
  /** Any setting that `openStore` takes for this provider. A plugin gets the whole config. */
  [setting: string]: unknown;
}

const S3_PROVIDERS = new Set<string>(['s3', ...PRESET_NAMES]);
const SERVICE_ACCOUNT_FIELDS = ['clientEmail', 'privateKey', 'client_email', 'private_key'];

/** The same bucket in the terms of `openStore`. A registered provider gets the config as it is. */
export function toStoreConfig(config: BucketConfig): CustomConfig {
  const {
    bucketName,
    rootDirectory,
    region,
    accountId,
    projectId: _project,
    endpoint,
    credentials,
    cache: _cache,
    ...rest
  } = config;
  if (config.provider === 'memory') return rest;
  if (config.provider === 'fs') {
    if (typeof rootDirectory !== 'string' || !rootDirectory) {
      throw invalidConfig('The fs provider needs a "rootDirectory": the folder that holds the files.');
    }
    return { ...rest, root: rootDirectory };
  }
  if (!S3_PROVIDERS.has(config.provider)) return config;
  if (config.provider === 'gcs' && SERVICE_ACCOUNT_FIELDS.some((field) => field in Object(credentials))) {
    throw invalidConfig(
      'The gcs provider needs HMAC keys, not a service-account key. Create them with "gcloud storage hmac create ' +
        'SERVICE_ACCOUNT_EMAIL" and give them as credentials: { accessKeyId, secretAccessKey }.',
    );
  }
  return {
    ...rest,
    bucket: bucketName,
    region,
    endpoint,
    credentials,
    ...(config.provider === 'cf-r2' && { accountId }),
  };
}
