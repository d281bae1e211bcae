import { randomUUID } from 'node:crypto';
import { SmartFsProviderNode } from '../../ts/fs/index.js';
import { type ObjectStore, openStore } from '../../ts/storage/index.js';
import type { OwnServerTarget } from './subject.js';
import type { Defer, Target } from './targets.js';

const BUCKET = 'conformance';

type Opener = (bucket?: string) => Promise<ObjectStore>;

/** Memory, a temporary folder, and our own server. The suite makes each itself, so it may create buckets there. */
export function builtInTargets(defer: Defer): Target[] {
  const memory: Opener = (bucket = BUCKET) => openStore({ provider: 'memory', bucket });
  let s3: Opener;

  async function openServer(): Promise<OwnServerTarget> {
    const { SmartStorage } = await import('../../ts/server/index.js');
    const credentials = { accessKeyId: 'conformance', secretAccessKey: randomUUID() };
    const server = await SmartStorage.createAndStart({
      server: { port: 0, silent: true },
      storage: { inMemory: true },
      auth: { enabled: true, credentials: [credentials] },
      buckets: [BUCKET],
    });
    defer(() => server.stop());
    const { url: endpoint, region } = await server.getStorageDescriptor();
    s3 = (bucket = BUCKET) => openStore({ provider: 's3', bucket, endpoint, region, credentials });
    const store = await s3();
    defer(() => store.close());
    return { store, faults: server.faults, skipAhead: (milliseconds) => server.clock.advance(milliseconds) };
  }

  const local: Target['lacks'] = ['raw', 'faults', 'traffic'];
  return [
    {
      name: 'memory',
      open: () => memory(),
      lacks: [...local, 'files'],
      options: { createBuckets: true, reopen: memory },
    },
    { name: 'fs', open: () => new SmartFsProviderNode(), lacks: local },
    {
      name: 's3',
      open: openServer,
      lacks: ['raw', 'files'],
      options: { createBuckets: true, reopen: (bucket) => s3(bucket) },
    },
  ];
}
