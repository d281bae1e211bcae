export { type IDurableOptions, SmartFsProviderDurable } from './durable-provider.js';
