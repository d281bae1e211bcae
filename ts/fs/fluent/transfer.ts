import type { ISmartFsFileAccess } from '../provider.js';
import type { IListOptions } from '../types.js';
import type { ProviderPaths } from './provider-paths.js';

export interface ITransferOptions extends Pick<IListOptions, 'filter' | 'includeStats'> {
  overwrite: boolean;
  preserveTimestamps: boolean;
  onConflict: 'merge' | 'error' | 'replace';
}

/** A copy or move of a directory. */
export interface ITransfer extends ITransferOptions {
  provider: ISmartFsFileAccess;
  paths: ProviderPaths;
  action: 'copy' | 'move';
  source: string;
  target: string;
  realSource: string;
  realTarget: string;
}

/** What a transfer takes along, as paths relative to the source. */
export interface ITransferPlan {
  /** Each comes after its parent. The first is '', the source itself. */
  directories: string[];
  files: string[];
  links: string[];
  /** Links in the target that a file replaces, and must not be written through. */
  displacedLinks: string[];
}
