import { SmartFsProviderNode } from '../node-provider.js';

export class SmartFsProviderDurable extends SmartFsProviderNode {
  async shutdown(): Promise<void> {}
}
