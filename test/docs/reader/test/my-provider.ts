import type { ISmartFsProvider } from 'tstest-kit/fs';
import type { Provider } from 'tstest-kit/storage';

export declare function createProvider(): Provider;
export declare const MyProvider: new () => ISmartFsProvider;
export declare const MyFileAccess: new () => Omit<ISmartFsProvider, `${string}Transaction`>;
