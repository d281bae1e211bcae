export { type ConfigSources, readConfig } from './read-config.js';
