import { readFileSync } from 'node:fs';
import { expect, tap } from '../../ts_tapbundle/index.js';

const root = new URL('../../', import.meta.url);
const { exports } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));

const PUBLISHED = {
  './fs': `RollbackError SmartFs SmartFsActiveWatcher SmartFsDirectory SmartFsFile SmartFsProviderDurable
    SmartFsProviderMemory SmartFsProviderNode SmartFsTransaction SmartFsWatcher
    executeTransaction prepareTransaction rollbackTransaction`,
  './bucket': 'Bucket BucketWatcher Directory File ListCursor MetaData SmartBucket SmartFsProviderBucket Trash',
};

for (const [entry, names] of Object.entries(PUBLISHED)) {
  tap.test(`${entry} exports only what is meant to stay, in its code and in the source of its types`, async () => {
    const { types, default: built } = exports[entry];
    for (const path of [built, types.replace('dist/types/', '').replace('.d.ts', '.ts')]) {
      expect(Object.keys(await import(new URL(path, root).href)).sort()).toEqual(names.split(/\s+/));
    }
  });
}

export default tap.start();
