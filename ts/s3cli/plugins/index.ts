export { loadPlugins } from './load-plugins.js';
export type {
  CommandCall,
  CommandOutcome,
  PluginCommand,
  PluginContext,
  PluginFormatter,
  PluginHooks,
  PluginProgress,
  PluginProvider,
  PluginProviderSettings,
  S3cliPlugin,
} from './plugin-api.js';
