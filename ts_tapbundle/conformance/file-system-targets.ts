import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SmartFsProviderDurable, SmartFsProviderMemory, SmartFsProviderNode } from '../../ts/fs/index.js';
import { StorageError } from '../../ts/storage/index.js';
import type { FileSystemTarget } from './file-system-mount.js';
import type { Opened } from './subject.js';
import type { Defer, Target } from './targets.js';

const PROVIDERS: Record<string, (defer: Defer) => Opened | Promise<Opened>> = {
  node: () => new SmartFsProviderNode(),
  async durable(defer) {
    // Not the user's own journals, which opening would act on.
    const journalDirectory = await mkdtemp(join(tmpdir(), 'tstest-conformance-'));
    defer(() => rm(journalDirectory, { recursive: true, force: true }));
    return new SmartFsProviderDurable({ journalDirectory });
  },
  memory: () => new SmartFsProviderMemory(),
  bucket: () => overStore('memory:'),
};

/** What follows `smartfs:`: a provider's name, nothing for all of them, or the URL of a store for the bucket provider. */
export function fileSystemTargets(text: string, defer: Defer): Target[] {
  const target = (name: string, open: Target['open']): Target => ({ name, open, lacks: ['raw', 'faults', 'traffic'] });
  if (text.includes(':')) return [target('smartfs:bucket', () => overStore(text))];
  const names = Object.keys(PROVIDERS).filter((name) => text === '' || name === text.toLowerCase());
  if (names.length > 0) return names.map((name) => target(`smartfs:${name}`, () => PROVIDERS[name](defer)));
  const forms = `${Object.keys(PROVIDERS).join(', ')}, a store URL, or nothing for all four`;
  return [target('smartfs', () => Promise.reject(new StorageError('InvalidConfig', `After smartfs: comes ${forms}.`)))];
}

async function overStore(url: string): Promise<FileSystemTarget> {
  const { SmartFsProviderBucket } = await import('../../ts/bucket/index.js');
  return { fileSystem: new SmartFsProviderBucket(url, { pollIntervalMs: 20 }), root: '/' };
}
