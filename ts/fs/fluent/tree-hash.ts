import type { ISmartFsFileAccess } from '../provider.js';
import type { IListOptions } from '../types.js';

export async function treeHash(provider: ISmartFsFileAccess, root: string, listing: IListOptions, algorithm = 'sha256'): Promise<string> {
  const hash = (await import('node:crypto')).createHash(algorithm);
  const paths = (await provider.listDirectory(root, listing)).flatMap((entry) => (entry.isFile ? [entry.path] : []));
  for (const path of paths.sort(new Intl.Collator().compare)) {
    hash.update(`${path.slice(root.length + 1)}\0`);
    for await (const chunk of await provider.createReadStream(path)) hash.update(chunk);
  }
  return hash.digest('hex');
}
