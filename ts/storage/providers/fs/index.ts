import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SmartFsProviderNode } from '../../../fs/index.js';
import { checkBucketName } from '../../check-options.js';
import type { Provider } from '../../provider.js';
import { invalidConfig, readSettings, splitUrl } from '../../settings.js';
import { StorageError } from '../../storage-error.js';
import type { CustomConfig, FsConfig } from '../../store-config.js';
import { fsProvider } from './fs-provider.js';

/** `file://…` is a real URL, with percent escapes. After a bare `file:` comes a path, as it is written. */
export function parseUrl(url: string): Record<string, unknown> {
  const { location, query } = splitUrl(url);
  if (/^\/\/\.\.?([/\\]|$)/.test(location)) return { ...query, root: location.slice(2) };
  return {
    ...query,
    root: location.startsWith('//') ? fileURLToPath(`file:${location.replaceAll('#', '%23')}`) : location,
  };
}

export function createProvider(config: CustomConfig): Provider {
  const settings = readSettings<FsConfig>(config, {
    root: 'string',
    bucket: 'string',
    fsync: 'boolean',
    fileSystem: 'object',
  });
  const { root, bucket, fsync = false, fileSystem: files = new SmartFsProviderNode() } = settings;
  if (!root) throw invalidConfig('The fs provider needs a folder: "file:./data", or a config with a "root".');
  if (bucket !== undefined) checkBucketName(bucket, 'InvalidConfig');
  if (typeof files.listDirectory !== 'function')
    throw invalidConfig('The setting "fileSystem" must be a SmartFs provider.');
  if (fsync && !files.lowLevel) {
    throw new StorageError('Unsupported', `The ${files.name} file system has no fsync. Leave the setting out.`);
  }
  // Resolved now, so that a later change of the working directory does not move the store.
  const folder = files instanceof SmartFsProviderNode ? resolve(root) : files.normalizePath(root);
  return fsProvider({ files, folder, bucket, fsync });
}
