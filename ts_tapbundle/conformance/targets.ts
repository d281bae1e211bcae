import { randomUUID } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  type ObjectStore,
  openStore,
  type Provider,
  type ProviderModule,
  StorageError,
} from '../../ts/storage/index.js';
import type { OpenStore } from './session.js';

export interface Target {
  /** Short enough to head a column, and never holding a secret. */
  name: string;
  open: OpenStore;
}

/** Takes what must be undone once every target has run. */
type Defer = (cleanUp: () => Promise<unknown>) => void;

/** One letter before the colon is a Windows drive. */
const SCHEME = /^([a-z][a-z0-9+.-]+):/i;

/** The targets in the order given, each under a name of its own. None given means every built-in provider. */
export function resolveTargets(given: string[], defer: Defer): Target[] {
  if (given.length === 0) {
    return [
      { name: 'memory', open: () => openStore('memory:') },
      { name: 'fs', open: () => openTemporaryFolder(defer) },
      { name: 's3', open: () => openOwnServer(defer) },
    ];
  }
  const targets = given.map(toTarget);
  return targets.map(({ name, open }, index) => {
    const shared = targets.some((other, at) => at !== index && other.name === name);
    return { name: shared ? `${name} #${index + 1}` : name, open };
  });
}

function toTarget(text: string): Target {
  const scheme = SCHEME.exec(text)?.[1].toLowerCase();
  if (scheme) return { name: scheme === 'file' ? 'fs' : scheme, open: () => openStore(text) };
  const name = basename(text) || 'module';
  return { name, open: () => openModule(resolve(text), name) };
}

async function openModule(path: string, name: string): Promise<Provider> {
  if (!existsSync(path) || statSync(path).isDirectory()) {
    const forms = 'A target is memory:, file:DIR, s3://BUCKET?endpoint=URL, or a module that exports createProvider.';
    throw new StorageError('InvalidConfig', `There is no file ${path}. ${forms}`);
  }
  const { tsImport } = await import('tsx/esm/api');
  const loaded: Partial<ProviderModule> & { default?: Partial<ProviderModule> } = await tsImport(
    pathToFileURL(path).href,
    import.meta.url,
  );
  // The exports of a CommonJS module may arrive as its default.
  const module = loaded.createProvider ? loaded : loaded.default;
  if (typeof module?.createProvider !== 'function') {
    throw new StorageError('InvalidConfig', `${path} must export a function createProvider that returns a provider.`);
  }
  return module.createProvider({ provider: name });
}

async function openTemporaryFolder(defer: Defer): Promise<ObjectStore> {
  const root = await mkdtemp(join(tmpdir(), 'tstest-conformance-'));
  defer(() => rm(root, { recursive: true, force: true }));
  return openStore({ provider: 'fs', root });
}

async function openOwnServer(defer: Defer): Promise<ObjectStore> {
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
  return openStore({ provider: 's3', bucket, endpoint: url, region, credentials });
}
