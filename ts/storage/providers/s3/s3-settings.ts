import { checkBucketName } from '../../check-options.js';
import { isWellFormed } from '../../keys.js';
import type { Capabilities } from '../../provider.js';
import { CAPABILITY_NAMES } from '../../read-capabilities.js';
import { invalidConfig, readSettings, splitUrl } from '../../settings.js';
import type { CustomConfig, S3Config, S3Credentials } from '../../store-config.js';
import { SERVICE_PROFILES, type ServiceProfile } from './service-profile.js';

const MIB = 1024 * 1024;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])(:|\/|$)/i;
const NO_SECRETS_IN_URLS =
  'Keys do not belong in a URL, which gets logged. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or pass a config with "credentials".';

export interface S3Settings extends ServiceProfile {
  bucket: string;
  /** Empty, or ends with a slash. */
  prefix: string;
  endpoint?: string;
  region?: string;
  credentials?: S3Credentials;
  partSize: number;
  concurrency: number;
  maxAttempts?: number;
}

/** Not parsed with `URL`, which would fold `.` and `..` out of the prefix. */
export function parseUrl(url: string): Record<string, unknown> {
  const { location, query } = splitUrl(url);
  const match = /^\/\/([^/]+)\/?(.*)$/s.exec(location);
  if (!match) throw invalidConfig('An S3 URL names its bucket: s3://bucket/prefix?endpoint=URL.');
  if (/[:@]/.test(match[1]) || Object.keys(query).some((name) => /key|secret|token/i.test(name))) {
    throw invalidConfig(`An S3 URL is s3://bucket/prefix?endpoint=URL. ${NO_SECRETS_IN_URLS}`);
  }
  try {
    return { ...query, bucket: match[1], prefix: decodeURIComponent(match[2]) || query.prefix };
  } catch {
    throw invalidConfig('The prefix in the S3 URL has a stray "%". Write it as %25.');
  }
}

export function readS3Settings(config: CustomConfig): S3Settings {
  const given = readSettings<S3Config>(config, {
    bucket: 'string',
    prefix: 'string',
    endpoint: 'string',
    region: 'string',
    credentials: 'object',
    forcePathStyle: 'boolean',
    partSize: 'number',
    concurrency: 'number',
    maxAttempts: 'number',
    capabilities: 'object',
  });
  const { bucket, prefix = '', partSize = 8 * MIB } = given;
  if (bucket === undefined) throw invalidConfig('The s3 provider needs a "bucket".');
  checkBucketName(bucket, 'InvalidConfig');
  if (!isWellFormed(prefix)) throw invalidConfig('The setting "prefix" must be valid Unicode.');
  if (partSize < 5 * MIB || partSize > 1024 * MIB) {
    throw invalidConfig('The setting "partSize" is in bytes and must be from 5 MiB to 1 GiB.');
  }
  const profile = SERVICE_PROFILES.generic;
  const endpoint = given.endpoint === undefined ? undefined : readEndpoint(given.endpoint.trim());
  return {
    ...profile,
    bucket,
    prefix: prefix === '' || prefix.endsWith('/') ? prefix : `${prefix}/`,
    endpoint,
    region: given.region || undefined,
    credentials: given.credentials && readCredentials(given.credentials),
    forcePathStyle: given.forcePathStyle ?? (endpoint !== undefined && profile.forcePathStyle),
    partSize,
    concurrency: given.concurrency ?? 4,
    maxAttempts: given.maxAttempts,
    capabilities: { ...profile.capabilities, ...readOverrides(given.capabilities ?? {}) },
  };
}

/** An empty endpoint is refused: it is an unset variable more often than a wish to reach AWS. */
function readEndpoint(text: string): string {
  const full = text.includes('://') ? text : `${LOOPBACK.test(text) ? 'http' : 'https'}://${text}`;
  const url = URL.canParse(full) ? new URL(full) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash) {
    throw invalidConfig('The setting "endpoint" must be an http or https URL, such as http://127.0.0.1:9000.');
  }
  if (url.username || url.password) throw invalidConfig(NO_SECRETS_IN_URLS);
  return url.origin + url.pathname.replace(/\/$/, '');
}

function readCredentials({ accessKeyId, secretAccessKey, sessionToken }: S3Credentials): S3Credentials {
  const parts = [accessKeyId, secretAccessKey, ...(sessionToken ? [sessionToken] : [])];
  if (parts.some((part) => typeof part !== 'string' || part === '')) {
    throw invalidConfig('The setting "credentials" needs an accessKeyId and a secretAccessKey, as non-empty strings.');
  }
  return { accessKeyId, secretAccessKey, ...(sessionToken && { sessionToken }) };
}

function readOverrides(overrides: Partial<Capabilities>): Partial<Capabilities> {
  const names: string[] = CAPABILITY_NAMES;
  if (Object.entries(overrides).some(([name, value]) => !names.includes(name) || typeof value !== 'boolean')) {
    throw invalidConfig(`The setting "capabilities" takes true or false for ${names.join(', ')}.`);
  }
  return overrides;
}
