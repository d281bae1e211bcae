export { pluginToProvider } from './plugin-provider.js';
export type { PluginConfig, PluginFactory, PluginModule, ProviderPlugin } from './provider-plugin.js';
