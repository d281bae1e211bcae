import { resolve } from 'node:path';
import { ConfigError, checkConfig } from './check-config.js';
import type {
  ICorsConfig,
  ILimitsConfig,
  ILogFileConfig,
  ISmartStorageConfig,
  ISslConfig,
  IStorageCredential,
  LogLevel,
} from './config-shape.js';
import { isLoopback } from './is-loopback.js';
import { ServerClock } from './testing/index.js';

export type { Clock, ISmartStorageConfig, IStorageCredential } from './config-shape.js';

/** A checked configuration with its defaults filled in. config-shape.ts says what each setting means. */
export interface Settings {
  port: number;
  address: string;
  silent: boolean;
  region: string;
  regionIsEnforced: boolean;
  domains: string[];
  /** Absent when the server speaks plain HTTP. */
  ssl?: ISslConfig;
  /** Absent when only clients on loopback get them. */
  metrics?: boolean;
  gzip: boolean;
  /** `directory` is absolute, and unused when `inMemory`. */
  storage: { inMemory: boolean; directory: string; cleanSlate: boolean };
  authEnabled: boolean;
  credentials: IStorageCredential[];
  /** The server-wide rule, for buckets without one of their own. */
  cors: Required<ICorsConfig>;
  logging: LogSettings;
  limits: Required<ILimitsConfig>;
  /** 0 turns either off. */
  multipart: { expirationDays: number; cleanupIntervalMinutes: number };
  buckets: string[];
  /** `now()` includes what a test has advanced; `realNow()` does not. */
  clock: ServerClock;
}

export interface LogSettings {
  enabled: boolean;
  level: LogLevel;
  format: 'text' | 'json';
  path?: string;
  stream?: { write(line: string): unknown };
  /** Each is absent when it is off. */
  accessLog?: { path?: string };
  errorLog?: { path?: string };
  rotation: { maxSize: number; maxFiles: number };
}

const DEFAULT_LIMITS: Settings['limits'] = {
  maxObjectSize: 5 * 2 ** 30,
  maxMetadataSize: 2048,
  maxHeaderSize: 65_536,
  maxConnections: 0,
  requestTimeout: 300_000,
  uploadTimeout: 0,
  headersTimeout: 60_000,
  // Longer than clients keep an idle connection, so that they never reuse one as the server closes it.
  idleTimeout: 120_000,
  // Kubernetes kills a pod 30 seconds after SIGTERM.
  drainTimeout: 25_000,
};

const DEFAULT_CORS: Omit<Settings['cors'], 'enabled'> = {
  allowedOrigins: ['*'],
  allowedMethods: ['GET', 'POST', 'PUT', 'DELETE', 'HEAD', 'OPTIONS'],
  allowedHeaders: ['*'],
  exposedHeaders: ['ETag', 'x-amz-request-id', 'x-amz-version-id'],
  maxAge: 86_400,
  allowCredentials: false,
};

/** The default secrets of this server and of those it replaces. */
const WELL_KNOWN_SECRETS = ['STORAGE', 'S3RVER', 'minioadmin'];

/** Checks a configuration and fills in its defaults. Throws a ConfigError. */
export function resolveConfig(config: ISmartStorageConfig): Settings {
  checkConfig(config);
  const { server = {}, storage = {}, cors = {}, logging = {} } = config;
  if (storage.inMemory && storage.directory !== undefined) {
    throw new ConfigError('storage.directory', 'cannot be used when storage.inMemory is true; remove one of them');
  }
  const address = server.address?.replace(/^\[(.*)\]$/, '$1') ?? '127.0.0.1';
  const auth = resolveAuth(config.auth);
  if (!isLoopback(address) && !config.auth?.allowInsecure) refuseUnprotected(auth);
  return {
    port: server.port ?? 3000,
    address,
    silent: server.silent ?? false,
    region: server.region ?? 'us-east-1',
    regionIsEnforced: server.region !== undefined,
    domains: (server.domains ?? ['localhost']).map((name) => name.toLowerCase()).sort((a, b) => b.length - a.length),
    ssl: resolveSsl(server.ssl),
    metrics: server.metrics,
    gzip: server.gzip ?? false,
    storage: {
      inMemory: storage.inMemory ?? false,
      directory: resolve(storage.directory ?? '.nogit/bucketsDir'),
      cleanSlate: storage.cleanSlate ?? false,
    },
    ...auth,
    cors: withDefaults({ ...DEFAULT_CORS, enabled: Object.values(cors).some((value) => value !== undefined) }, cors),
    logging: {
      enabled: logging.enabled ?? true,
      level: logging.level ?? 'info',
      format: logging.format ?? 'text',
      path: logging.path && resolve(logging.path),
      stream: logging.stream,
      accessLog: resolveLogFile(logging.accessLog),
      errorLog: resolveLogFile(logging.errorLog),
      rotation: withDefaults({ maxSize: 100 * 2 ** 20, maxFiles: 5 }, logging.rotation),
    },
    limits: withDefaults(DEFAULT_LIMITS, config.limits),
    multipart: withDefaults({ expirationDays: 7, cleanupIntervalMinutes: 60 }, config.multipart),
    buckets: config.buckets ?? [],
    clock: new ServerClock(config.clock),
  };
}

function withDefaults<T extends object>(defaults: T, given: Partial<T> = {}): T {
  return { ...defaults, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
}

function resolveLogFile({ enabled, path }: ILogFileConfig = {}): { path?: string } | undefined {
  return (enabled ?? path !== undefined) ? { path: path && resolve(path) } : undefined;
}

function resolveSsl(ssl: ISslConfig | undefined): ISslConfig | undefined {
  if (!ssl || ssl.enabled === false) return undefined;
  if (ssl.cert && !ssl.key) throw new ConfigError('server.ssl.key', 'is missing; server.ssl.cert needs it');
  if (!ssl.cert && (ssl.key || ssl.ca)) throw new ConfigError('server.ssl.cert', 'is missing');
  return ssl;
}

function resolveAuth(auth: ISmartStorageConfig['auth'] = {}): Pick<Settings, 'authEnabled' | 'credentials'> {
  const { enabled, signatureVersion, credentials: given = [] } = auth;
  if (enabled && signatureVersion === 'none') {
    throw new ConfigError('auth.signatureVersion', 'cannot be none when auth.enabled is true');
  }
  const credentials = given.length ? given : [{ accessKeyId: 'STORAGE', secretAccessKey: 'STORAGE' }];
  if (new Set(credentials.map((entry) => entry.accessKeyId)).size < credentials.length) {
    throw new ConfigError('auth.credentials', 'has the same accessKeyId twice');
  }
  if (enabled && auth.credentials?.length === 0) {
    throw new ConfigError('auth.credentials', 'needs an entry when auth.enabled is true');
  }
  return {
    // Someone who lists credentials, or names a signature version, expects requests to be checked.
    authEnabled: enabled ?? (signatureVersion ? signatureVersion === 'v4' : given.length > 0),
    credentials,
  };
}

function refuseUnprotected({ authEnabled, credentials }: Pick<Settings, 'authEnabled' | 'credentials'>): void {
  const wellKnown = credentials.some((entry) => WELL_KNOWN_SECRETS.includes(entry.secretAccessKey));
  if (authEnabled && !wellKnown) return;
  throw new ConfigError(
    'server.address',
    `lets other machines in while ${authEnabled ? 'a secret key is a well-known default' : 'authentication is off'}; ` +
      'turn authentication on with keys of your own, or set auth.allowInsecure to true',
  );
}
