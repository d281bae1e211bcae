/// <reference types="node" preserve="true" />
export type { S3cliIo } from './io.js';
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
} from './plugins/index.js';
export { runS3cli } from './run-s3cli.js';
