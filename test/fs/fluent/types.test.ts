import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installPeers } from '../../../bench/peers.mjs';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { scratchFolder } from '../../storage/scratch-folder.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

tap.test('code that type-checks against the published package type-checks with only its import changed', async () => {
  const peers = installPeers('libraries', { '@push.rocks/smartbucket': '4.6.0', '@push.rocks/smartfs': '1.5.0' });
  const folder = scratchFolder();
  const application = readFileSync(here('typed-application.ts'), 'utf8');
  const changed = application.replace("library from '@push.rocks/smartfs'", "library from 'tstest-kit/fs'");
  expect(changed).not.toEqual(application);
  writeFileSync(join(folder, 'theirs.mts'), application);
  writeFileSync(join(folder, 'ours.mts'), changed);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'ES2023',
    module: 'NodeNext',
    types: ['node'],
    typeRoots: [here('../../../node_modules/@types')],
    paths: {
      '@push.rocks/smartfs': [join(peers, 'node_modules/@push.rocks/smartfs/dist_ts/index.d.ts')],
      'tstest-kit/fs': [here('../../../ts/fs/public.ts')],
    },
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['theirs.mts', 'ours.mts'] }));
  const tsc = here('../../../node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', folder], { encoding: 'utf8' });
  expect([stdout, status]).toEqual(['', 0]);
});

export default tap.start();
