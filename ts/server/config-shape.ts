import type { IClusterConfig } from '../cluster/index.js';

/** A source of time, in place of the system's. */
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

export interface ISslConfig {
  /** Default true once the section is there. */
  enabled?: boolean;
  /** A path or PEM text. Without `cert` and `key`, the server signs a certificate for itself. */
  cert?: string;
  key?: string;
  /** Intermediate certificates, sent after `cert`. A path or PEM text. */
  ca?: string;
  /** Answer plain HTTP, on the same port, with a redirect to HTTPS. */
  redirectHttp?: boolean;
  /** A further port that only redirects to HTTPS. */
  httpPort?: number;
}

/** The CORS rule of buckets that have none of their own. */
export interface ICorsConfig {
  /** Default true once the section has another setting. */
  enabled?: boolean;
  allowedOrigins?: string[];
  allowedMethods?: string[];
  allowedHeaders?: string[];
  exposedHeaders?: string[];
  /** Seconds. */
  maxAge?: number;
  allowCredentials?: boolean;
}

export type LogLevel = 'error' | 'warn' | 'info' | 'debug';

export interface ILogFileConfig {
  /** Default true once there is a `path`. */
  enabled?: boolean;
  /** Without it, the access log goes to stdout and the error log to stderr. */
  path?: string;
}

interface ILoggingConfig {
  /** False turns off every log. */
  enabled?: boolean;
  /** Default `info`. `debug` adds a line for each request. */
  level?: LogLevel;
  /** Default `text`. */
  format?: 'text' | 'json';
  /** A file for the server's log, in place of stdout and stderr. */
  path?: string;
  /** Takes the lines that would go to stdout and stderr. */
  stream?: { write(line: string): unknown };
  /** A line for each request, in the format of S3's server access logs. */
  accessLog?: ILogFileConfig;
  /** Warnings and errors alone. */
  errorLog?: ILogFileConfig;
  /** A log file is set aside at `maxSize` bytes (default 100 MiB); `maxFiles` old ones are kept (default 5). */
  rotation?: { maxSize?: number; maxFiles?: number };
}

export interface ILimitsConfig {
  /** Bytes in one PUT, part or copy. Default 5 GiB. */
  maxObjectSize?: number;
  /** Bytes of user metadata. Default 2048. */
  maxMetadataSize?: number;
  /** Bytes of a request's URL and headers. Default 64 KiB. */
  maxHeaderSize?: number;
  /** Open connections. Default 0: no limit. */
  maxConnections?: number;
  /** Milliseconds a request may go without moving a byte. Default 300,000; 0 is no limit. */
  requestTimeout?: number;
  /** Milliseconds in which a whole request must arrive. Default 0: no limit. */
  uploadTimeout?: number;
  /** Milliseconds in which a request's headers must arrive. Default 60,000; 0 is no limit. */
  headersTimeout?: number;
  /** Milliseconds that a connection is kept between requests. Default 120,000. */
  idleTimeout?: number;
  /** Milliseconds that `drain()` waits for requests in flight. Default 25,000. */
  drainTimeout?: number;
}

export interface ISmartStorageConfig {
  server?: {
    /** Default 3000; 0 picks a free port. */
    port?: number;
    /** Default 127.0.0.1. */
    address?: string;
    /** Print nothing, not even internal errors. Log files are still written. */
    silent?: boolean;
    /** When set, requests must be signed for this region. Otherwise any is accepted and the server is in us-east-1. */
    region?: string;
    /** A request to `BUCKET.DOMAIN` addresses that bucket. Default `['localhost']`. */
    domains?: string[];
    ssl?: ISslConfig;
    /** Serve `/_metrics`, which needs no signature, to every client or to none. Default: to clients on loopback. */
    metrics?: boolean;
    /** Compress XML answers, such as listings, for clients that accept gzip. Objects are never compressed. */
    gzip?: boolean;
  };
  storage?: {
    inMemory?: boolean;
    /** Default `.nogit/bucketsDir`, or `.nogit/cluster` for a cluster's node. */
    directory?: string;
    /** Delete the folder's data at the start. */
    cleanSlate?: boolean;
  };
  auth?: {
    /** Default true if there are credentials. */
    enabled?: boolean;
    credentials?: IStorageCredential[];
    /** `v4` is `enabled: true`, and `none` is `enabled: false`. SigV2 is accepted too. */
    signatureVersion?: 'v4' | 'none';
    /** Listen beyond loopback although authentication is off or a key is a well-known one. */
    allowInsecure?: boolean;
  };
  cors?: ICorsConfig;
  logging?: ILoggingConfig;
  limits?: ILimitsConfig;
  multipart?: {
    /** Unfinished uploads are aborted after this long. Default 7; 0 keeps them. */
    expirationDays?: number;
    /** How often that, and the buckets' lifecycle rules, are applied. Default 60; 0 is never. */
    cleanupIntervalMinutes?: number;
  };
  /** Buckets to create at the start, unless they exist. */
  buckets?: string[];
  clock?: Clock;
  /** Keeps the data erasure-coded on several drives or machines, on Ceph, which must be installed. */
  cluster?: IClusterConfig;
}
