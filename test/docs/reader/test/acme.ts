import type { PluginFactory, ProviderModule } from 'tstest-kit/storage';

export declare const createPlugin: PluginFactory;
export declare const createProvider: ProviderModule['createProvider'];
