import type { ISmartFsFileAccess } from '../fs/index.js';
import type { Capabilities } from './provider.js';
import type { PresetName } from './providers/s3/index.js';

/** `memory:` or `memory://bucket` */
export interface MemoryConfig {
  provider: 'memory';
  /** Stores that name the same bucket share it within the process; opening creates it. Unnamed stores share nothing. */
  bucket?: string;
}

/** `file:./data` or `file:///srv/data?bucket=photos&fsync=true` */
export interface FsConfig {
  provider: 'fs';
  /** Created by the first write. */
  root: string;
  /** A folder in the root, which must exist. Naming one turns on bucket administration, over the root's folders. */
  bucket?: string;
  /** Flush each write to the disk before it resolves. Off by default. */
  fsync?: boolean;
  /** Any SmartFs provider. The machine's own file system by default. */
  fileSystem?: ISmartFsFileAccess;
}

export interface S3Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

/** `s3://bucket/prefix?endpoint=…&region=…` */
export interface S3Config {
  provider: 's3';
  /** The service, whose endpoint, addressing and capabilities become the defaults. `auto`, the default, goes by the endpoint's host. */
  preset?: PresetName | 'auto';
  /** For a preset whose endpoint holds an account's id. */
  accountId?: string;
  bucket: string;
  /** The folder that holds this store's keys. A `/` is added if it does not end with one. */
  prefix?: string;
  /** AWS if absent. Without a scheme it is https, or http for a loopback address. */
  endpoint?: string;
  /** If absent: the SDK's usual sources, then us-east-1. */
  region?: string;
  /** If absent: the SDK's usual credential chain. */
  credentials?: S3Credentials;
  /** Put the bucket in the path, not the host name. On by default when there is an endpoint. */
  forcePathStyle?: boolean;
  /** Longer bodies go up in parts of this many bytes. 8 MiB by default, 5 MiB at least. */
  partSize?: number;
  /** The parts of one upload that are sent at once. 4 by default. */
  concurrency?: number;
  /** Tries per request. The SDK's default is 3. */
  maxAttempts?: number;
  /** False accepts any TLS certificate, for this store alone. Whoever is on the network path can then read and change its data. */
  verifyTls?: boolean;
  /** The certificates to trust, in PEM, in place of Node's own. */
  ca?: string;
  /** The URL at which the bucket's root is served to the public, such as a CDN's. The service's own by default. */
  publicUrl?: string;
  /** Set to false what the service lacks, so that it is refused here and not ignored there. */
  capabilities?: Partial<Capabilities>;
}

/** For a provider added with `registerProvider`. */
export interface CustomConfig {
  provider: string;
  [setting: string]: unknown;
}

export type StoreConfig = MemoryConfig | FsConfig | S3Config | CustomConfig;
