import type { ISmartFsFileAccess } from '../provider.js';
import type { IListOptions } from '../types.js';

export interface ITransferOptions extends Pick<IListOptions, 'filter' | 'includeStats'> {
  overwrite: boolean;
  preserveTimestamps: boolean;
  onConflict: 'merge' | 'error' | 'replace';
}

export async function transferTree(provider: ISmartFsFileAccess, action: 'copy' | 'move', source: string, target: string, options: ITransferOptions): Promise<void> {
  const entries = await provider.listDirectory(source, { recursive: true, filter: options.filter });
  await provider.createDirectory(target);
  for (const entry of entries) {
    const to = provider.joinPath(target, entry.path.slice(source.length));
    await provider.createDirectory(entry.isDirectory ? to : provider.joinPath(to, '..'));
    if (!entry.isDirectory) await provider.copyFile(entry.path, to, options);
  }
  if (action === 'move') await provider.deleteDirectory(source);
}
