import { randomUUID } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  type ObjectStore,
  openStore,
  type PluginModule,
  type ProviderModule,
  StorageError,
} from '../../ts/storage/index.js';
import type { Means } from './means.js';
import { DEFAULT_BUCKET_NAME, type OpenStore, type ServerTarget } from './subject.js';
import { unlessStuck } from './unless-stuck.js';

export interface Target {
  /** Short enough to head a column, and never holding a secret. */
  name: string;
  open: OpenStore;
  /** What it is known to lack before it is opened. */
  lacks: Means[];
}

/** Takes what must be undone once every target has run. */
type Defer = (cleanUp: () => Promise<unknown>) => void;

type Exports = Partial<ProviderModule & PluginModule>;

const PATIENCE_TO_LOAD = 20_000;

/** One letter before the colon is a Windows drive. */
const SCHEME = /^([a-z][a-z0-9+.-]+):/i;

/** The targets in the order given, each under a name of its own. None given means every built-in provider. */
export async function resolveTargets(given: string[], defer: Defer): Promise<Target[]> {
  if (given.length === 0) {
    return [
      { name: 'memory', open: () => openStore('memory:'), lacks: ['raw', 'faults', 'traffic'] },
      { name: 'fs', open: () => openTemporaryFolder(defer), lacks: ['raw', 'faults', 'traffic'] },
      { name: 's3', open: () => openOwnServer(defer), lacks: ['raw'] },
    ];
  }
  const targets = await Promise.all(given.map(toTarget));
  return targets.map(({ name, ...rest }, index) => {
    const shared = targets.some((other, at) => at !== index && other.name === name);
    return { name: shared ? `${name} #${index + 1}` : name, ...rest };
  });
}

async function toTarget(text: string): Promise<Target> {
  const scheme = SCHEME.exec(text)?.[1].toLowerCase();
  if (scheme) {
    const lacks: Means[] = scheme === 's3' ? ['raw', 'faults'] : ['raw', 'faults', 'traffic'];
    return { name: scheme === 'file' ? 'fs' : scheme, open: () => openStore(text), lacks };
  }
  const name = basename(text) || 'module';
  try {
    return { name, ...(await unlessStuck(loadModule(resolve(text), name), PATIENCE_TO_LOAD, () => 0)) };
  } catch (error) {
    return { name, open: () => Promise.reject(error), lacks: ['raw', 'faults', 'traffic'] };
  }
}

async function loadModule(path: string, provider: string): Promise<Omit<Target, 'name'>> {
  if (!existsSync(path) || statSync(path).isDirectory()) {
    const forms =
      'memory:, file:DIR, s3://BUCKET?endpoint=URL, or a module that exports createProvider or createPlugin';
    throw new StorageError('InvalidConfig', `There is no file ${path}. A target is ${forms}.`);
  }
  const { tsImport } = await import('tsx/esm/api');
  const loaded: Exports & { default?: Exports } = await tsImport(pathToFileURL(path).href, import.meta.url);
  // The exports of a CommonJS module may arrive as its default.
  for (const module of [loaded, loaded.default]) {
    if (typeof module?.createProvider === 'function') {
      const open: OpenStore = () => (module as ProviderModule).createProvider({ provider });
      return { open, lacks: ['raw', 'faults', 'traffic'] };
    }
    if (typeof module?.createPlugin === 'function') {
      const open: OpenStore = () =>
        (module as PluginModule).createPlugin({ provider, bucketName: DEFAULT_BUCKET_NAME });
      return { open, lacks: ['faults', 'traffic'] };
    }
  }
  throw new StorageError('InvalidConfig', `${path} must export a function createProvider or createPlugin.`);
}

async function openTemporaryFolder(defer: Defer): Promise<ObjectStore> {
  const root = await mkdtemp(join(tmpdir(), 'tstest-conformance-'));
  defer(() => rm(root, { recursive: true, force: true }));
  return openStore({ provider: 'fs', root });
}

async function openOwnServer(defer: Defer): Promise<ServerTarget> {
  const { SmartStorage } = await import('../../ts/server/index.js');
  const credentials = { accessKeyId: 'conformance', secretAccessKey: randomUUID() };
  const server = await SmartStorage.createAndStart({
    server: { port: 0, silent: true },
    storage: { inMemory: true },
    auth: { enabled: true, credentials: [credentials] },
  });
  defer(() => server.stop());
  const bucket = 'conformance';
  await server.createBucket(bucket);
  const { url, region } = await server.getStorageDescriptor();
  const store = await openStore({ provider: 's3', bucket, endpoint: url, region, credentials });
  defer(() => store.close());
  return { store, faults: server.faults };
}
