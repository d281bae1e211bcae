import { checkBucketName } from '../../check-options.js';
import { isWellFormed } from '../../keys.js';
import type { Capabilities } from '../../provider.js';
import { CAPABILITY_NAMES } from '../../read-capabilities.js';
import { invalidConfig, readSettings, splitUrl } from '../../settings.js';
import type { CustomConfig, S3Config, S3Credentials } from '../../store-config.js';
import {
  locateService,
  NO_SECRETS_IN_URLS,
  readUrl,
  type ServiceChoice,
  type ServiceLocation,
} from './locate-service.js';

const MIB = 1024 * 1024;

export interface S3Settings extends ServiceLocation {
  bucket: string;
  /** Empty, or ends with a slash. */
  prefix: string;
  credentials?: S3Credentials;
  partSize: number;
  concurrency: number;
  maxAttempts?: number;
  verifyTls: boolean;
  ca?: string;
  /** Without a slash at its end. */
  publicUrl?: string;
  capabilities: Capabilities;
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
  const given = readSettings<S3Config & ServiceChoice>(config, {
    preset: 'string',
    accountId: 'string',
    bucket: 'string',
    prefix: 'string',
    endpoint: 'string',
    region: 'string',
    credentials: 'object',
    forcePathStyle: 'boolean',
    partSize: 'number',
    concurrency: 'number',
    maxAttempts: 'number',
    verifyTls: 'boolean',
    ca: 'string',
    publicUrl: 'string',
    capabilities: 'object',
  });
  const { bucket, prefix = '', partSize = 8 * MIB } = given;
  if (bucket === undefined) throw invalidConfig('The s3 provider needs a "bucket".');
  checkBucketName(bucket, 'InvalidConfig');
  if (!isWellFormed(prefix)) throw invalidConfig('The setting "prefix" must be valid Unicode.');
  if (partSize < 5 * MIB || partSize > 1024 * MIB) {
    throw invalidConfig('The setting "partSize" is in bytes and must be from 5 MiB to 1 GiB.');
  }
  const service = locateService(config.provider, given);
  return {
    ...service,
    bucket,
    prefix: prefix === '' || prefix.endsWith('/') ? prefix : `${prefix}/`,
    credentials: given.credentials && readCredentials(given.credentials),
    partSize,
    concurrency: given.concurrency ?? 4,
    maxAttempts: given.maxAttempts,
    verifyTls: given.verifyTls ?? true,
    ca: given.ca,
    publicUrl: given.publicUrl === undefined ? undefined : readUrl('publicUrl', given.publicUrl.trim()),
    capabilities: {
      ...service.preset.capabilities,
      ...(given.publicUrl !== undefined && { publicUrl: true }),
      ...readOverrides(given.capabilities ?? {}),
    },
  };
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
