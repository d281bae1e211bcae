import type { S3Config } from '../../storage/index.js';
import type { ProfileValues } from './fields.js';

export interface Service {
  preset?: S3Config['preset'];
  /** Whose hosts are used when there is no endpoint. A self-hosted service has none. */
  vendor?: string;
  /** What locates it when there is no endpoint. */
  needs?: 'endpoint' | 'region' | 'accountId';
}

const AWS: Service = { preset: 'aws-s3', vendor: 'AWS' };
const R2: Service = { preset: 'cf-r2', vendor: 'Cloudflare R2', needs: 'accountId' };
const B2: Service = { preset: 'backblaze-b2', vendor: 'Backblaze B2', needs: 'region' };
const SPACES: Service = { preset: 'do-spaces', vendor: 'DigitalOcean Spaces', needs: 'region' };

/** The providers that speak S3. A service's first name is the one that help shows. */
export const SERVICES = new Map<string, Service>([
  ['s3', { vendor: 'AWS' }],
  ['aws', AWS],
  ['r2', R2],
  ['backblaze', B2],
  ['minio', { preset: 'minio', needs: 'endpoint' }],
  ['wasabi', { preset: 'wasabi', vendor: 'Wasabi', needs: 'region' }],
  ['spaces', SPACES],
  ['ceph', { preset: 'ceph', needs: 'endpoint' }],
  ['gcs', { preset: 'gcs', vendor: 'Google Cloud Storage' }],
  ['aws-s3', AWS],
  ['cf-r2', R2],
  ['b2', B2],
  ['backblaze-b2', B2],
  ['do-spaces', SPACES],
]);

export const PROVIDER_NAMES = [
  'local',
  ...[...new Set(SERVICES.values())].flatMap(
    (service) => [...SERVICES].find(([, each]) => each === service)?.[0] ?? [],
  ),
];

/** With none given, an endpoint or a bucket without a path means S3. */
export function providerOf({ provider, endpoint, bucket, path }: ProfileValues): string {
  return provider ?? (endpoint || (bucket && !path) ? 's3' : 'local');
}

/** Who receives the keys: an endpoint's origin, or a vendor. Undefined while the values leave that open. */
export function hostOf({ provider, endpoint, accountId }: ProfileValues): string | undefined {
  if (provider === 'local') return 'the local provider';
  if (endpoint) return new URL(endpoint).origin;
  if (provider === undefined) return undefined;
  if (accountId && SERVICES.get(provider) === R2) return `https://${accountId.toLowerCase()}.r2.cloudflarestorage.com`;
  return SERVICES.has(provider) ? SERVICES.get(provider)?.vendor : `the ${provider} provider`;
}

export function sameProvider(one: string, other: string): boolean {
  return (SERVICES.get(one) ?? one) === (SERVICES.get(other) ?? other);
}
