import { join } from 'node:path';
import type { CustomConfig, ObjectStore, StoreConfig } from '../../storage/index.js';
import { CliError } from '../cli-error.js';
import type { Context } from '../context.js';
import { storeConfig } from '../store-config.js';

/** Opens a whole bucket of the service in use, whatever bucket and prefix the settings name, for the length of `work`. */
export async function withBucket<Result>(
  context: Context,
  bucket: string,
  work: (store: ObjectStore) => Promise<Result>,
): Promise<Result> {
  const { io } = context;
  if (io.store) {
    throw new CliError('Unsupported', 'The store that was passed to runS3cli opens no other bucket', {
      help: 'Leave the store out, and name the service in the settings',
    });
  }
  const settings = await context.settings();
  const { openStore } = await import('../../storage/index.js');
  const config: StoreConfig =
    settings.provider === 'local'
      ? { provider: 'fs', root: settings.path ?? join(io.home, '.s3cli', 'storage'), bucket }
      : // A plugin's `options` outrank the settings, and may name a bucket of their own.
        { ...storeConfig({ ...settings, bucket, prefix: undefined }, io, [...context.providers.keys()]), bucket };
  const store = await (context.providers.get(config.provider)?.(config as CustomConfig) ?? openStore(config));
  try {
    assertHasBuckets(store);
    return await work(store);
  } finally {
    await store.close();
  }
}

export function assertHasBuckets(store: ObjectStore): void {
  if (store.capabilities.buckets) return;
  throw new CliError('Unsupported', 'This provider cannot manage buckets', {
    details: { Provider: store.name },
    help: "Use the service's own console or tools",
  });
}
