import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { publishedFolder } from '../published.js';
import { kitRoot, makeProject } from '../runner/project.js';

const program = readFileSync(new URL('typed-program.ts.txt', import.meta.url), 'utf8');
const theirModules = join(publishedFolder(), 'node_modules');
const theirs = join(theirModules, '@push.rocks/smartbucket/dist_ts/index.d.ts');
const ours = join(kitRoot, 'ts/bucket/index.ts');

/** The program finds rxjs and the SDK in `modules`, as it would beside the package that it uses. */
async function check(source, paths, modules) {
  const compilerOptions = {
    ...{ strict: true, module: 'nodenext', target: 'es2023', noEmit: true, skipLibCheck: true, paths },
    ...{ types: ['node'], typeRoots: [join(kitRoot, 'node_modules/@types')] },
  };
  const project = makeProject({
    'program.ts': source,
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['program.ts'] }),
  });
  symlinkSync(modules, join(project.cwd, 'node_modules'), 'junction');
  const tsc = join(kitRoot, 'node_modules/typescript/bin/tsc');
  const { stdout, exitCode } = await project.start([tsc], { command: [process.execPath] }).done;
  expect({ stdout, exitCode }).toEqual({ stdout: '', exitCode: 0 });
}

tap.test('the program type-checks against the published package', () =>
  check(program, { smartbucket: [theirs] }, theirModules),
);

tap.test('the same program type-checks against ours, which has every public member of theirs', () => {
  const lacking = [
    'SmartBucket',
    'Bucket',
    'Directory',
    'File',
    'MetaData',
    'Trash',
    'ListCursor',
    'BucketWatcher',
  ].flatMap((name) => [
    `Exclude<keyof theirs.${name}, keyof types.${name}>`,
    `Exclude<keyof typeof theirs.${name}, keyof typeof types.${name}>`,
  ]);
  const members = `import type * as theirs from 'published';\nconst lacking: Record<${lacking.join(' | ')}, true> = {};`;
  return check(program + members, { smartbucket: [ours], published: [theirs] }, join(kitRoot, 'node_modules'));
});

export default tap.start();
