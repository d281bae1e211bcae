import type { ValueKind } from './read-value.js';

/** What a profile can say. */
export interface ProfileValues {
  /** Lower case. A key of SERVICES, or a plugin's provider. */
  provider?: string;
  /** With a scheme and without a last slash. */
  endpoint?: string;
  accountId?: string;
  region?: string;
  bucket?: string;
  prefix?: string;
  /** Absolute. */
  path?: string;
  accessKey?: string;
  secretKey?: string;
  sessionToken?: string;
  /** Where the bucket is served to the public, such as a CDN. Without a last slash. */
  publicUrl?: string;
  encrypt?: boolean;
  passphrase?: string;
  /** Absolute. */
  keyFile?: string;
  /** For a plugin's provider, as the user wrote them. */
  options?: Record<string, unknown>;
}

/** What `[settings]` can say. */
export interface GeneralValues {
  color: 'auto' | 'always' | 'never';
  verifySsl: boolean;
  /** Of share links, in milliseconds. */
  defaultExpiry: number;
  uploadConcurrency: number;
  downloadConcurrency: number;
  /** In bytes. */
  partSize: number;
  /** As written. A relative path starts from the config file's folder. */
  plugins: string[];
}

export type Values = ProfileValues & Partial<GeneralValues>;
export type FieldName = keyof Values;

/** The values from one source, and what that source calls each: `--bucket`, `S3CLI_BUCKET`, `[default]`. */
export interface Layer {
  values: Values;
  source(name: FieldName): string;
}

export interface Field {
  /** Its name in the file. In capitals after `S3CLI_`, that is its variable too. */
  key: string;
  section: 'profile' | 'settings';
  kind: ValueKind;
  secret?: true;
  /** It has no variable. */
  fileOnly?: true;
}

export const FIELDS: Record<FieldName, Field> = {
  provider: { key: 'provider', section: 'profile', kind: 'name' },
  endpoint: { key: 'endpoint', section: 'profile', kind: 'url' },
  accountId: { key: 'account_id', section: 'profile', kind: 'word' },
  region: { key: 'region', section: 'profile', kind: 'word' },
  bucket: { key: 'bucket', section: 'profile', kind: 'text' },
  prefix: { key: 'prefix', section: 'profile', kind: 'text' },
  path: { key: 'path', section: 'profile', kind: 'path' },
  accessKey: { key: 'access_key', section: 'profile', kind: 'text' },
  secretKey: { key: 'secret_key', section: 'profile', kind: 'text', secret: true },
  sessionToken: { key: 'session_token', section: 'profile', kind: 'text', secret: true },
  publicUrl: { key: 'public_url', section: 'profile', kind: 'url' },
  encrypt: { key: 'encrypt', section: 'profile', kind: 'flag' },
  passphrase: { key: 'passphrase', section: 'profile', kind: 'exact', secret: true },
  keyFile: { key: 'key_file', section: 'profile', kind: 'path' },
  options: { key: 'options', section: 'profile', kind: 'table', fileOnly: true },
  color: { key: 'color', section: 'settings', kind: 'color' },
  verifySsl: { key: 'verify_ssl', section: 'settings', kind: 'flag' },
  defaultExpiry: { key: 'default_expiry', section: 'settings', kind: 'duration' },
  uploadConcurrency: { key: 'upload_concurrency', section: 'settings', kind: 'concurrency' },
  downloadConcurrency: { key: 'download_concurrency', section: 'settings', kind: 'concurrency' },
  partSize: { key: 'part_size', section: 'settings', kind: 'partSize' },
  plugins: { key: 'plugins', section: 'settings', kind: 'list', fileOnly: true },
};

export const FIELD_NAMES = Object.keys(FIELDS) as FieldName[];

export const DEFAULTS: GeneralValues & { encrypt: boolean } = {
  encrypt: false,
  color: 'auto',
  verifySsl: true,
  defaultExpiry: 7 * 86_400_000,
  uploadConcurrency: 4,
  downloadConcurrency: 4,
  partSize: 8 * 2 ** 20,
  plugins: [],
};

/** A plugin's option is taken for a secret by its name. */
export const SECRET_OPTION = /secret|token|pass|key|credential|auth|connection/i;

/** Makes `Access-Key`, `accessKey` and `access_key` one name. */
export function bareName(name: string): string {
  return name.replace(/[\s_-]/g, '').toLowerCase();
}

export function fieldNamed(key: string): FieldName | undefined {
  return FIELD_NAMES.find((name) => bareName(name) === bareName(key));
}

export function variableOf(name: FieldName): string {
  return `S3CLI_${FIELDS[name].key.toUpperCase()}`;
}
