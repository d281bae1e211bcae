import { SmartFsDirectory, SmartFsFile, SmartFsTransaction, SmartFsWatcher } from './fluent/index.js';
import type { IProviderCapabilities, ISmartFsProvider } from './provider.js';

/** A fluent API over any file system: name a path, set options, and end with the action. */
export class SmartFs {
  provider: ISmartFsProvider;

  constructor(provider: ISmartFsProvider) {
    if (typeof provider?.normalizePath !== 'function') {
      throw new TypeError('SmartFs needs an instance of a provider, as in new SmartFs(new SmartFsProviderNode()).');
    }
    this.provider = provider;
  }

  file(path: string): SmartFsFile {
    return new SmartFsFile(this.provider, path);
  }

  directory(path: string): SmartFsDirectory {
    return new SmartFsDirectory(this.provider, path);
  }

  transaction(): SmartFsTransaction {
    return new SmartFsTransaction(this.provider);
  }

  watch(path: string): SmartFsWatcher {
    return new SmartFsWatcher(this.provider, path);
  }

  getCapabilities(): IProviderCapabilities {
    return this.provider.capabilities;
  }

  getProviderName(): string {
    return this.provider.name;
  }
}
