import { existsSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { openStore, type PluginModule, type ProviderModule, StorageError } from '../../ts/storage/index.js';
import { builtInTargets } from './built-in-targets.js';
import type { FileSystemModule } from './file-system-mount.js';
import { fileSystemTargets } from './file-system-targets.js';
import type { Means } from './means.js';
import type { ConformanceOptions } from './options.js';
import { DEFAULT_BUCKET_NAME, type OpenStore } from './subject.js';
import { unlessStuck } from './unless-stuck.js';

export interface Target {
  /** Short enough to head a column, and never holding a secret. */
  name: string;
  open: OpenStore;
  /** What it is known to lack before it is opened. */
  lacks: Means[];
  options?: Pick<ConformanceOptions, 'createBuckets' | 'reopen'>;
}

/** Takes what must be undone once every target has run. */
export type Defer = (cleanUp: () => Promise<unknown>) => void;

type Exports = Partial<ProviderModule & PluginModule & FileSystemModule>;

const PATIENCE_TO_LOAD = 20_000;

/** One letter before the colon is a Windows drive. */
const SCHEME = /^([a-z][a-z0-9+.-]+):/i;

/** The targets in the order given, each under a name of its own. None given means every built-in provider. */
export async function resolveTargets(given: string[], defer: Defer): Promise<Target[]> {
  if (given.length === 0) return builtInTargets(defer);
  const targets = (await Promise.all(given.map((text) => toTargets(text, defer)))).flat();
  return targets.map(({ name, ...rest }, index) => {
    const shared = targets.some((other, at) => at !== index && other.name === name);
    return { name: shared ? `${name} #${index + 1}` : name, ...rest };
  });
}

async function toTargets(text: string, defer: Defer): Promise<Target | Target[]> {
  const scheme = SCHEME.exec(text)?.[1].toLowerCase();
  if (scheme === 'smartfs') return fileSystemTargets(text.slice('smartfs:'.length), defer);
  if (scheme) {
    const lacks: Means[] = scheme !== 'file' && scheme !== 'memory' ? ['raw', 'faults'] : ['raw', 'faults', 'traffic'];
    return {
      name: scheme === 'file' ? 'fs' : scheme,
      open: () => openStore(text),
      lacks: [...lacks, 'files'],
      options: { reopen: reopenerFor(text) },
    };
  }
  const name = basename(text) || 'module';
  try {
    return { name, ...(await unlessStuck(loadModule(resolve(text), name), PATIENCE_TO_LOAD, () => 0)) };
  } catch (error) {
    return { name, open: () => Promise.reject(error), lacks: ['raw', 'faults', 'traffic', 'files'] };
  }
}

async function loadModule(path: string, provider: string): Promise<Omit<Target, 'name'>> {
  if (!existsSync(path) || statSync(path).isDirectory()) {
    const forms =
      'memory:, file:DIR, s3://BUCKET?endpoint=URL, smartfs:NAME, or a module that exports createProvider, createPlugin or createFileSystem';
    throw new StorageError('InvalidConfig', `There is no file ${path}. A target is ${forms}.`);
  }
  const { tsImport } = await import('tsx/esm/api');
  const loaded: Exports & { default?: Exports } = await tsImport(pathToFileURL(path).href, import.meta.url);
  // The exports of a CommonJS module may arrive as its default.
  for (const module of [loaded, loaded.default]) {
    if (typeof module?.createProvider === 'function') {
      const open: OpenStore = () => (module as ProviderModule).createProvider({ provider });
      return { open, lacks: ['raw', 'faults', 'traffic', 'files'] };
    }
    if (typeof module?.createPlugin === 'function') {
      const open: OpenStore = () =>
        (module as PluginModule).createPlugin({ provider, bucketName: DEFAULT_BUCKET_NAME });
      return { open, lacks: ['faults', 'traffic', 'files'] };
    }
    if (typeof module?.createFileSystem === 'function') {
      return { open: () => (module as FileSystemModule).createFileSystem(), lacks: ['raw', 'faults', 'traffic'] };
    }
  }
  throw new StorageError(
    'InvalidConfig',
    `${path} must export a function createProvider, createPlugin or createFileSystem.`,
  );
}

/** A memory store without a name shares nothing, so it cannot be opened again. */
function reopenerFor(url: string): ConformanceOptions['reopen'] {
  if (/^memory:(?:\/\/)?$/i.test(url)) return undefined;
  return (bucket) => {
    if (bucket === undefined) return openStore(url);
    if (!/^file:/i.test(url)) return openStore(url.replace(/:\/\/[^?]*/, `://${bucket}`));
    return openStore(url.replace(/([?&]bucket=)[^&]*/, `$1${bucket}`));
  };
}
