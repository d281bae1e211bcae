/// <reference types="node" preserve="true" />

// What `tstest-kit/fs` exports.
export { type IDurableOptions, SmartFsProviderDurable } from './durable/index.js';
export {
  SmartFsActiveWatcher,
  SmartFsDirectory,
  SmartFsFile,
  SmartFsTransaction,
  SmartFsWatcher,
} from './fluent/index.js';
export type { IEntryStats, ILowLevelAccess, IOpenFile } from './low-level-access.js';
export { type IMemoryProviderOptions, SmartFsProviderMemory } from './memory/index.js';
export { SmartFsProviderNode } from './node-provider.js';
export type {
  IProviderCapabilities,
  ISmartFsFileAccess,
  ISmartFsProvider,
  IWatcherHandle,
  TWatchCallback,
} from './provider.js';
export { SmartFs } from './smart-fs.js';
export { executeTransaction, prepareTransaction, RollbackError, rollbackTransaction } from './transactions/index.js';
export type * from './types.js';
