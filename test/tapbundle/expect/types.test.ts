import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, tap } from '../../../ts_tapbundle/index.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

tap.test('the types accept what users write, and merge with their matchers', () => {
  const options = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node';
  const args = [pathOf('../../../node_modules/typescript/bin/tsc'), ...options.split(' '), pathOf('typed-use.ts')];
  const { stdout, status } = spawnSync(process.execPath, args, { cwd: pathOf('../../..'), encoding: 'utf8' });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});

export default tap.start();
