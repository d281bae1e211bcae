import { type Capabilities, type S3Config, StorageError, type StoreConfig } from '../storage/index.js';

/** An S3 endpoint and its keys, as smartbucket describes them and as `SmartStorage` gives them. */
export interface IStorageDescriptor {
  /** A host, `host:port` or a URL. A URL's scheme wins over `useSsl`. */
  endpoint: string;
  /** Wins over a port in `endpoint`. */
  port?: number | string;
  /** True by default. */
  useSsl?: boolean;
  accessKey: string;
  accessSecret: string;
  /** `us-east-1` by default. */
  region?: string;
  /** The certificates to trust, in PEM. */
  ca?: string;
  /** The service. By default it is told from the endpoint's host. */
  preset?: S3Config['preset'];
  /** Set to false what the service lacks. */
  capabilities?: Partial<Capabilities>;
  /** Kept for the application to read. SmartBucket makes no use of these three. */
  type?: 's3' | 'smartstorage';
  bucketName?: string;
  directoryPath?: string;
}

const FLAGS = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }));

/** Missing keys are refused on first use. They never lead to the machine's own AWS credentials. */
export function configOfDescriptor(descriptor: IStorageDescriptor): StoreConfig {
  const { accessKey, accessSecret, region, ca, preset = 'auto', capabilities } = descriptor;
  return {
    provider: 's3',
    endpoint: originOf(descriptor),
    region: region || 'us-east-1',
    credentials: { accessKeyId: accessKey, secretAccessKey: accessSecret },
    forcePathStyle: true,
    ...{ ca, preset, capabilities },
  };
}

/** No message repeats the endpoint, which may hold a password. */
function originOf(descriptor: IStorageDescriptor): string {
  const endpoint = String(descriptor.endpoint ?? '').trim();
  if (!endpoint) throw invalid('Storage endpoint is required (got empty string). Provide hostname or URL.');
  const useSsl =
    typeof descriptor.useSsl === 'number' ? undefined : FLAGS.get(String(descriptor.useSsl).trim().toLowerCase());
  const hasScheme = endpoint.includes('://');
  const text = hasScheme ? endpoint : `${useSsl === false ? 'http' : 'https'}://${endpoint}`;
  const url = /^https?:/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url) throw invalid('Unable to parse endpoint. Give a host name, host:port, or an http or https URL.');
  if (url.username || url.password || url.search || url.pathname !== '/') {
    warn('Only the scheme, host and port of "endpoint" are used. The rest is ignored.');
  }
  if (useSsl !== undefined && useSsl !== (url.protocol === 'https:')) {
    warn(`"useSsl" is ${useSsl}, but "endpoint" starts with ${url.protocol}, which is used.`);
  }
  const port = portOf(descriptor.port);
  if (port && url.port && url.port !== port)
    warn(`"endpoint" has port ${url.port}, but "port" is ${port}, which is used.`);
  if (port) url.port = port;
  return url.origin;
}

function portOf(given: unknown): string | undefined {
  if (given === undefined || given === null || given === '') return undefined;
  const port = Number(String(given));
  if (Number.isInteger(port) && port >= 1 && port <= 65_535) return String(port);
  warn('"port" is not a whole number from 1 to 65535, and is ignored.');
  return undefined;
}

function warn(message: string): void {
  process.emitWarning(message, 'SmartBucketWarning');
}

function invalid(message: string): StorageError {
  return new StorageError('InvalidConfig', message);
}
