import { ConfigError } from '../check-config.js';
import type { ISmartStorageConfig } from '../config.js';

const PROXY = 'put a reverse proxy in front of the gateway for that';

const isAnySet = (section: object = {}): boolean => Object.values(section).some((value) => value !== undefined);
const isOn = ({ enabled, ...rest }: { enabled?: boolean } = {}): boolean => enabled ?? isAnySet(rest);

/** The embedded server's settings that a cluster cannot honour: when each asks for something, and what replaces it. */
const UNMATCHED: [setting: string, asks: (config: ISmartStorageConfig) => unknown, instead: string][] = [
  ['storage.inMemory', ({ storage }) => storage?.inMemory, 'its data is on cluster.drives'],
  ['storage.cleanSlate', ({ storage }) => storage?.cleanSlate, 'only "s3cli cluster destroy" removes its data'],
  [
    'auth.enabled: false',
    ({ auth }) => auth?.enabled === false || auth?.signatureVersion === 'none',
    'signatures are always checked, and a bucket policy can allow requests without one',
  ],
  [
    'server.region',
    ({ server }) => (server?.region ?? 'us-east-1') !== 'us-east-1',
    'it is in us-east-1, and accepts a signature for any region',
  ],
  ['server.domains', ({ server }) => server?.domains?.length, 'buckets are addressed by path'],
  ['server.metrics', ({ server }) => server?.metrics, 'read clusterStatus() or "s3cli cluster status --json"'],
  ['server.gzip', ({ server }) => server?.gzip, PROXY],
  ['server.ssl.redirectHttp', ({ server }) => server?.ssl?.redirectHttp, PROXY],
  ['server.ssl.httpPort', ({ server }) => server?.ssl?.httpPort !== undefined, PROXY],
  ['cors', ({ cors }) => isOn(cors), 'give each bucket its rules with PutBucketCors'],
  ['logging.accessLog', ({ logging }) => isOn(logging?.accessLog), PROXY],
  [
    'limits, other than maxObjectSize,',
    ({ limits }) => isAnySet({ ...limits, maxObjectSize: undefined }),
    `Ceph's own apply; ${PROXY}`,
  ],
  [
    'multipart',
    ({ multipart }) => isAnySet(multipart) && multipart?.expirationDays !== 0,
    'give each bucket a lifecycle rule with AbortIncompleteMultipartUpload',
  ],
  ['clock', ({ clock }) => clock, "Ceph's daemons use the system's"],
];

export function refuseUnmatched(config: ISmartStorageConfig): void {
  const found = UNMATCHED.find(([, asks]) => asks(config));
  if (found) throw new ConfigError(found[0], `has no counterpart in a cluster: ${found[2]}`);
}
