/** What a setting may hold. Checked by hand: a schema library would take much of the time that a start may cost. */
export type Shape =
  | { kind: 'flag' | 'text' | 'path' }
  | { kind: 'object'; method: string }
  | { kind: 'number'; min: number; max: number; unit?: 'bytes' | 'ms'; fractions?: boolean }
  | { kind: 'choice'; of: readonly string[] }
  | { kind: 'list'; of: Shape }
  | { kind: 'section'; fields: Record<string, Shape>; required?: string[] }
  | { kind: 'replaced'; by: string };

const flag: Shape = { kind: 'flag' };
const text: Shape = { kind: 'text' };
const path: Shape = { kind: 'path' };
const texts: Shape = { kind: 'list', of: text };
const integer = (min: number, max: number): Shape => ({ kind: 'number', min, max });
const bytes = (min: number, max: number): Shape => ({ kind: 'number', min, max, unit: 'bytes' });
const choice = (...of: string[]): Shape => ({ kind: 'choice', of });
const section = (fields: Record<string, Shape>, required?: string[]): Shape => ({ kind: 'section', fields, required });

/** The longest delay that a timer takes. */
const MAX_DELAY = 2 ** 31 - 1;
const milliseconds: Shape = { kind: 'number', min: 0, max: MAX_DELAY, unit: 'ms' };
const seconds = (min: number, max: number): Shape => ({ kind: 'number', min: min * 1000, max: max * 1000, unit: 'ms' });
const port = integer(0, 65_535);
const logFile = section({ enabled: flag, path });
const credential = section({ accessKeyId: text, secretAccessKey: text, userId: text, displayName: text, email: text }, [
  'accessKeyId',
  'secretAccessKey',
]);

/** Every setting of ISmartStorageConfig. Config files and environment variables are read by this table too. */
export const CONFIG_SCHEMA: Shape = section({
  server: section({
    port,
    address: text,
    silent: flag,
    region: text,
    domains: texts,
    ssl: section({ enabled: flag, cert: path, key: path, ca: path, redirectHttp: flag, httpPort: port }),
    metrics: flag,
    gzip: flag,
  }),
  storage: section({ inMemory: flag, directory: path, cleanSlate: flag }),
  auth: section({
    enabled: flag,
    credentials: { kind: 'list', of: credential },
    signatureVersion: choice('v4', 'none'),
    allowInsecure: flag,
  }),
  cors: section({
    enabled: flag,
    allowedOrigins: texts,
    allowedMethods: { kind: 'list', of: choice('GET', 'POST', 'PUT', 'DELETE', 'HEAD', 'OPTIONS') },
    allowedHeaders: texts,
    exposedHeaders: texts,
    maxAge: integer(0, MAX_DELAY),
    allowCredentials: flag,
  }),
  logging: section({
    enabled: flag,
    level: choice('error', 'warn', 'info', 'debug'),
    format: choice('text', 'json'),
    path,
    stream: { kind: 'object', method: 'write' },
    accessLog: logFile,
    errorLog: logFile,
    rotation: section({ maxSize: bytes(1024, Number.MAX_SAFE_INTEGER), maxFiles: integer(1, 1000) }),
  }),
  limits: section({
    maxObjectSize: bytes(0, Number.MAX_SAFE_INTEGER),
    maxMetadataSize: bytes(0, 32_768),
    maxHeaderSize: bytes(4096, 2 ** 20),
    maxConnections: integer(0, 1_000_000),
    requestTimeout: milliseconds,
    uploadTimeout: milliseconds,
    headersTimeout: milliseconds,
    idleTimeout: milliseconds,
    drainTimeout: milliseconds,
  }),
  multipart: section({
    expirationDays: { kind: 'number', min: 0, max: 36_500, fractions: true },
    cleanupIntervalMinutes: { kind: 'number', min: 0, max: 35_000, fractions: true },
  }),
  buckets: texts,
  clock: { kind: 'object', method: 'now' },
  cluster: section({
    enabled: flag,
    nodeId: text,
    address: text,
    monitorPort: port,
    quicPort: {
      kind: 'replaced',
      by: "cluster.monitorPort (default 3300), since nodes speak Ceph's encrypted protocol over TCP, and not QUIC",
    },
    nodes: integer(1, 1000),
    joinToken: text,
    seedNodes: texts,
    erasure: section({
      dataShards: integer(2, 20),
      parityShards: integer(1, 8),
      chunkSizeBytes: bytes(2 ** 18, 2 ** 26),
    }),
    drives: section({ paths: { kind: 'list', of: path }, sizeBytes: bytes(2 ** 30, 100 * 2 ** 40) }),
    heartbeatIntervalMs: seconds(1, 60),
    heartbeatTimeoutMs: seconds(3, 3600),
    healAfterMs: seconds(1, 7 * 86_400),
    scrubIntervalMs: seconds(10, 365 * 86_400),
  }),
});
