/// <reference types="node" preserve="true" />
export type { IEntryStats, ILowLevelAccess, IOpenFile } from './low-level-access.js';
export { SmartFsProviderNode } from './node-provider.js';
export type {
  IProviderCapabilities,
  ISmartFsFileAccess,
  ISmartFsProvider,
  IWatcherHandle,
  TWatchCallback,
} from './provider.js';
export type * from './types.js';
