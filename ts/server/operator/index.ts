import type { ISmartStorageConfig } from '../config.js';
import type { ConfigSources } from './config-file/index.js';

export type { ConfigSources } from './config-file/index.js';
export { Listener } from './listener.js';
export { Logs } from './logs/index.js';
export { Metrics } from './metrics.js';
export { Sweeper } from './sweeper.js';
export type { Certificate } from './tls/index.js';

/** Reads a configuration from a JSON, YAML or TOML file and `S3CLI_SERVE_*` variables, and checks each setting. */
export async function loadConfig(sources: ConfigSources = {}): Promise<ISmartStorageConfig> {
  return (await import('./config-file/index.js')).readConfig(sources);
}
