import { StorageError } from '../../storage-error.js';

/**
 * A storage backend in eight methods, as BucketFS defines it. Paths are exact text. A change is visible to every
 * method once its call has resolved, and a plugin shares no buffer or array with its caller.
 */
export interface ProviderPlugin {
  /** Creates or replaces a file, whole. A string is stored as UTF-8. */
  write(bucketName: string, path: string, content: string | Uint8Array): Promise<void>;
  /** The content as UTF-8, or null if there is no such file. */
  read(bucketName: string, path: string): Promise<string | null>;
  /** Null if there is no such file. */
  readBuffer(bucketName: string, path: string): Promise<Uint8Array | null>;
  /** For a missing file it may throw or do nothing. */
  delete(bucketName: string, path: string): Promise<void>;
  /** Replaces `newPath`. From a missing file, or onto itself, it may throw or do nothing. */
  move(bucketName: string, oldPath: string, newPath: string): Promise<void>;
  /** The whole path of every file that starts with `prefix`, once each, in any order. */
  list(bucketName: string, prefix?: string): Promise<string[]>;
  exists(bucketName: string, path: string): Promise<boolean>;
  /** Whether the service accepts the credentials. */
  checkAuth(bucketName: string): Promise<boolean>;
}

/** The config as the user gave it to `initBucket`. */
export interface PluginConfig {
  provider: string;
  bucketName: string;
  [setting: string]: unknown;
}

/** Should refuse a config that it cannot use. */
export type PluginFactory = (config: PluginConfig) => ProviderPlugin | Promise<ProviderPlugin>;

export interface PluginModule {
  createPlugin: PluginFactory;
}

const METHODS = ['write', 'read', 'readBuffer', 'delete', 'move', 'list', 'exists', 'checkAuth'] as const;

export function checkPlugin(plugin: ProviderPlugin): void {
  const missing = METHODS.filter((name) => typeof plugin?.[name] !== 'function');
  if (missing.length === 0) return;
  const advice = `createPlugin must return an object with the methods ${METHODS.join(', ')}.`;
  throw new StorageError('InvalidConfig', `The plugin lacks ${missing.join(', ')}. ${advice}`);
}
