export { type IMemoryProviderOptions, SmartFsProviderMemory } from './memory-provider.js';
