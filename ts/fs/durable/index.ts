export { SmartFsProviderDurable } from './durable-provider.js';
