/** The server's only source of time: dates on objects, signature skew and the expiry of presigned URLs. */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number;
}

export interface IStorageCredential {
  accessKeyId: string;
  secretAccessKey: string;
  /** Different ids are different accounts. Credentials without one share an account. */
  userId?: string;
  displayName?: string;
  email?: string;
}

export interface ISmartStorageConfig {
  server?: {
    /** Default 3000; 0 picks a free port. */
    port?: number;
    /** Default 127.0.0.1. */
    address?: string;
    /** Print nothing, not even internal errors. */
    silent?: boolean;
    /** When set, requests must be signed for this region. Otherwise any is accepted and the server is in us-east-1. */
    region?: string;
    /** A request to `BUCKET.DOMAIN` addresses that bucket. Default `['localhost']`. */
    domains?: string[];
  };
  storage?: { inMemory?: boolean; directory?: string; cleanSlate?: boolean };
  auth?: { enabled?: boolean; credentials?: IStorageCredential[] };
  limits?: {
    /** Bytes in one PUT, part or copy. Default 5 GiB. */
    maxObjectSize?: number;
    /** Bytes of user metadata. Default 2048. */
    maxMetadataSize?: number;
    /** Milliseconds a request may go without moving a byte. Default 300,000. */
    requestTimeout?: number;
  };
  clock?: Clock;
}

/** A checked configuration with its defaults filled in. */
export interface Settings {
  port: number;
  address: string;
  silent: boolean;
  region: string;
  regionIsEnforced: boolean;
  domains: string[];
  authEnabled: boolean;
  credentials: IStorageCredential[];
  limits: Required<NonNullable<ISmartStorageConfig['limits']>>;
  clock: Clock;
}

/** Throws when the value at `path` is not acceptable. */
type Check = (value: unknown, path: string) => void;

function refuse(path: string, problem: string): never {
  throw new TypeError(`Cannot start the S3 server: ${path || 'the configuration'} ${problem}.`);
}

const is =
  (expected: string, test: (value: unknown) => boolean): Check =>
  (value, path) => {
    if (!test(value)) refuse(path, `must be ${expected}`);
  };
const flag = is('true or false', (value) => typeof value === 'boolean');
const text = is('a string that is not empty', (value) => typeof value === 'string' && value !== '');
const integer = (min: number, max: number): Check =>
  is(`a whole number from ${min} to ${max}`, (n) => Number.isInteger(n) && Number(n) >= min && Number(n) <= max);

const list =
  (item: Check): Check =>
  (value, path) => {
    if (!Array.isArray(value)) refuse(path, 'must be a list');
    for (const [index, entry] of value.entries()) item(entry, `${path}[${index}]`);
  };

const section =
  (fields: Record<string, Check>, required: string[] = []): Check =>
  (value, path) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) refuse(path, 'must be an object');
    // The AWS SDK adds a `$source` to any credentials object that it is given, and users give the same one to us.
    const given = new Map(Object.entries(value).filter(([name, entry]) => entry !== undefined && name[0] !== '$'));
    for (const name of required) if (!given.has(name)) refuse(`${path}.${name}`, 'is missing');
    for (const [name, entry] of given) {
      const at = path ? `${path}.${name}` : name;
      if (!Object.hasOwn(fields, name)) refuse(at, `is not a setting; choose from ${Object.keys(fields).join(', ')}`);
      fields[name](entry, at);
    }
  };

/** A setting for something the server lacks. It passes only as `{ enabled: false }`. */
const lacking =
  (feature: string): Check =>
  (value, path) => {
    if ((value as { enabled?: unknown } | null)?.enabled === false) return;
    refuse(path, `asks for ${feature}, which this version does not have; remove it`);
  };

const credential = section({ accessKeyId: text, secretAccessKey: text, userId: text, displayName: text, email: text }, [
  'accessKeyId',
  'secretAccessKey',
]);

// Checked by hand: a schema library would take much of the time that starting a server may cost.
const checkConfig = section({
  server: section({
    port: integer(0, 65_535),
    address: text,
    silent: flag,
    region: text,
    domains: list(text),
    ssl: lacking('TLS'),
  }),
  storage: section({ inMemory: flag, directory: lacking('storage on disk'), cleanSlate: flag }),
  auth: section({ enabled: flag, credentials: list(credential) }),
  limits: section({
    maxObjectSize: integer(0, Number.MAX_SAFE_INTEGER),
    maxMetadataSize: integer(0, 32_768),
    requestTimeout: integer(0, 2 ** 31 - 1),
  }),
  clock: is('an object with a now() method', (value) => typeof (value as Partial<Clock> | null)?.now === 'function'),
  cors: lacking('CORS'),
  logging: lacking('logs'),
  multipart: lacking('the expiry of abandoned uploads'),
  cluster: lacking('a cluster'),
});

/** Checks a configuration and fills in its defaults. A setting that would have no effect is refused. */
export function resolveConfig(config: ISmartStorageConfig): Settings {
  checkConfig(config, '');
  const { server = {}, storage = {}, auth = {}, limits = {} } = config;
  if (!storage.inMemory) refuse('storage.inMemory', 'must be true, as this version does not have storage on disk');
  if (auth.enabled && !auth.credentials?.length) refuse('auth.credentials', 'needs an entry when auth.enabled is true');
  const credentials = auth.credentials?.length
    ? auth.credentials
    : [{ accessKeyId: 'STORAGE', secretAccessKey: 'STORAGE' }];
  if (new Set(credentials.map((entry) => entry.accessKeyId)).size < credentials.length) {
    refuse('auth.credentials', 'has the same accessKeyId twice');
  }
  return {
    port: server.port ?? 3000,
    address: server.address ?? '127.0.0.1',
    silent: server.silent ?? false,
    region: server.region ?? 'us-east-1',
    regionIsEnforced: server.region !== undefined,
    domains: (server.domains ?? ['localhost']).map((name) => name.toLowerCase()).sort((a, b) => b.length - a.length),
    // Someone who lists credentials expects them to be checked.
    authEnabled: auth.enabled ?? Boolean(auth.credentials?.length),
    credentials,
    limits: {
      maxObjectSize: limits.maxObjectSize ?? 5 * 2 ** 30,
      maxMetadataSize: limits.maxMetadataSize ?? 2048,
      requestTimeout: limits.requestTimeout ?? 300_000,
    },
    clock: config.clock ?? { now: () => Date.now() },
  };
}
