import {
  type PluginConfig,
  type PluginFactory,
  type PluginModule,
  type ProviderPlugin,
  pluginToProvider,
} from './providers/plugin/index.js';
import { registerProvider } from './registry.js';
import { invalidConfig, splitUrl } from './settings.js';
import { quote } from './storage-error.js';

export type PluginLoader = () => PluginModule | Promise<PluginModule>;

type PluginSource = PluginFactory | PluginModule | PluginLoader;

const factories = new Map<string, PluginFactory>();

/**
 * Makes `initBucket` and `openStore` know `{ provider: name, bucketName }`. Takes a `createPlugin` function, a module
 * that exports one, or a function that loads such a module. Nothing is called until a bucket needs it. A name can be
 * registered once.
 */
export function registerPlugin(name: string, source: PluginSource): void {
  if (typeof source !== 'function' && !isModule(source)) {
    const forms = 'a createPlugin function, a module that exports one, or () => import(…)';
    throw invalidConfig(`The plugin ${quote(String(name))} must be given as ${forms}.`);
  }
  const factory: PluginFactory = (config) => createFrom(source, config);
  registerProvider(name, {
    parseUrl(url) {
      const { location, query } = splitUrl(url);
      return { bucketName: location.replace(/^\/\/|\/$/g, ''), ...query };
    },
    async createProvider(config) {
      const { bucketName } = config;
      if (typeof bucketName !== 'string' || !bucketName)
        throw invalidConfig(`The ${name} plugin needs a "bucketName".`);
      return pluginToProvider(await factory({ ...config, bucketName }), bucketName, name);
    },
  });
  factories.set(name, factory);
}

export function pluginFactoryOf(name: string): PluginFactory | undefined {
  return factories.get(name);
}

/** A factory and a loader are both functions. Only what they give tells them apart. */
async function createFrom(source: PluginSource, config: PluginConfig): Promise<ProviderPlugin> {
  const given: unknown = typeof source === 'function' ? await source(config) : source;
  // The exports of a CommonJS module may arrive as its default.
  const module = [given, (given as { default?: unknown } | undefined)?.default].find(isModule);
  if (module) return module.createPlugin(config);
  if (Object.prototype.toString.call(given) === '[object Module]') {
    throw invalidConfig(`The module of the ${config.provider} plugin must export a function createPlugin.`);
  }
  return given as ProviderPlugin;
}

function isModule(value: unknown): value is PluginModule {
  return typeof (value as PluginModule | undefined)?.createPlugin === 'function';
}
