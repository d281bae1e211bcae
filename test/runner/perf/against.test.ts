import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findCommit } from '../../../ts/runner/perf/checkout/find-commit.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { tapFile } from '../project.js';
import { makeRepository } from './repository.js';

const value = (n) => `export const value = ${n};`;
const counting = (...specifiers) =>
  tapFile(
    specifiers
      .map((name) => `tap.test('${name}', async (t) => t.metric('n', (await import('${name}')).value, 'calls'));`)
      .join('\n'),
  );
const packageAt = (folder, n, more = {}) => ({
  [`${folder}/package.json`]: JSON.stringify({ type: 'module', exports: './index.js', ...more }),
  [`${folder}/index.js`]: value(n),
});

/** The time and content of every file in the repository, .git included, apart from the compile cache. */
function fingerprint(root) {
  // Any git command that reads a split index renews the time of its shared part.
  const timeOf = (name) => (name.includes('sharedindex') ? 0 : lstatSync(join(root, name)).mtimeMs);
  return readdirSync(root, { recursive: true })
    .map(String)
    .filter((name) => !name.includes('.nogit') && lstatSync(join(root, name)).isFile())
    .map((name) => [name, timeOf(name), readFileSync(join(root, name), 'base64')].join(' '));
}

tap.test('a slower benchmark fails the gate, and the repository stays exactly as it was', async () => {
  const repository = makeRepository({
    'n.ts': value(2000),
    '../.gitattributes': 'app/n.ts export-ignore\n',
    'test/a.test.ts': tapFile(`import { value } from '../n.js';
      tap.bench('sum', () => { let sum = 0; for (let i = 0; i < value; i++) sum += Math.sqrt(i); return sum; });`),
  });
  const { root, home, git, write } = repository;
  git('config', 'core.splitIndex', 'true');
  write({ 'n.ts': value(1) });
  git('stash');
  write({ 'n.ts': value(2) });
  git('add', '-A');
  write({ 'n.ts': value(20000), 'untracked.txt': 'mine' });
  for (const hook of ['post-checkout', 'post-index-change', 'reference-transaction']) {
    write({ [`../.git/hooks/${hook}`]: `#!/bin/sh\ntouch "${join(home, 'hook-ran')}"\n` });
    chmodSync(join(root, '.git/hooks', hook), 0o755);
  }
  const before = fingerprint(root);

  // As inside a pre-commit hook, and with a path that would lead the base back to the work tree.
  const env = { ...repository.env, GIT_INDEX_FILE: join(root, '.git/index') };
  const args = [join(repository.cwd, 'test'), '--against', 'main', '--save', join(home, 'run.json')];
  const { exitCode, stdout } = await repository.start(args, { env }).done;
  expect(stdout).toInclude('1 regression');
  expect(exitCode).toEqual(1);
  expect(fingerprint(root)).toEqual(before);
  expect(existsSync(join(home, 'hook-ran'))).toBeFalse();
  expect(repository.leftovers()).toEqual([]);
  const { commit, files } = JSON.parse(readFileSync(join(home, 'run.json'), 'utf8'));
  expect(commit).toMatchObject({ branch: 'main', subject: 'change', dirty: true });
  expect(files[0].tests[0].measurements.length).toBeGreaterThan(1);
});

tap.test('the base gets its own workspace packages and submodules, and shares installed packages', async () => {
  const library = makeRepository({ 'n.js': value(1) });
  const repository = makeRepository({
    ...packageAt('../packages/own', 1),
    ...packageAt('../node_modules/hoisted', 1, { peerDependencies: { '@our/own': '*' } }),
    ...packageAt('node_modules/near', 1),
    ...packageAt('../../node_modules/above', 1),
    '../package-lock.json': '1',
    'test/a.test.ts': counting('@our/own', 'hoisted', 'near', 'above', '../../library/app/n.js', '../linked/index.js'),
  });
  repository.link('node_modules/@our/own', 'packages/own');
  repository.link('app/linked', 'packages/own');
  repository.git('submodule', 'add', library.root, 'library');
  repository.commitAll();
  repository.write({
    '../packages/own/index.js': value(2),
    '../library/app/n.js': value(2),
    '../package-lock.json': '2',
    'fresh/b.test.ts': counting('near'),
  });
  const { exitCode, stdout } = await repository.tstest('test', 'fresh', '--against', 'HEAD');
  expect(stdout).toInclude('3 regressions, 3 unchanged');
  expect(stdout).toInclude('package-lock.json differs in the base');
  expect(stdout).toInclude("The installed hoisted loads the work tree's @our/own");
  expect(exitCode).toEqual(1);
  expect(readFileSync(join(repository.root, 'node_modules/hoisted/index.js'), 'utf8')).toEqual(value(1));
});

tap.test('a base that lacks its build is no pass, until a set-up command builds it', async () => {
  const { tstest, leftovers } = makeRepository({
    'dist/n.js': value(1),
    'build.cjs': `const fs = require('fs'); fs.mkdirSync('dist'); fs.writeFileSync('dist/n.js', '${value(1)}');`,
    'test/a.test.ts': tapFile(
      `import { value } from '../dist/n.js'; tap.test('a', async (t) => t.metric('n', value, ''));`,
    ),
  });
  const [bare, built, broken] = await Promise.all([
    tstest('--against', 'main'),
    tstest('--against', 'main', '--base-setup', 'node build.cjs'),
    tstest('--against', 'main', '--base-install', 'exit 3'),
  ]);
  expect([bare.exitCode, built.exitCode, broken.exitCode]).toEqual([2, 0, 2]);
  for (const words of ['THE BASE FAILED', 'Cannot find module', '--base-setup']) expect(bare.stdout).toInclude(words);
  expect(built.stdout).toInclude('No regressions');
  expect(broken.stderr).toInclude('--base-install ended with exit code 3');
  expect(leftovers()).toEqual([]);
});

tap.test('a test that the base lacks compares nothing, unless --same-tests runs it there', async () => {
  const { tstest, write } = makeRepository({ 'n.ts': value(1) });
  write({ 'n.ts': value(2), 'test/a.test.ts': counting('../n.js') });
  const [own, same] = await Promise.all([tstest('--against', 'main'), tstest('--against', 'main', '--same-tests')]);
  expect([own.exitCode, same.exitCode]).toEqual([0, 1]);
  expect(own.stdout).toInclude('Nothing was compared');
  expect(same.stdout).toInclude('1 regression');
});

tap.test('Ctrl+C ends the set-up command and removes the checkout', async (tools) => {
  if (process.platform === 'win32') tools.skip('Windows cannot send Ctrl+C to one process');
  const { start, env, leftovers } = makeRepository({ 'test/a.test.ts': counting('node:os') });
  const { child, seen, done } = start(['--against', 'main', '--base-setup', 'echo building >&2; sleep 600'], { env });
  await new Promise((resolve) => child.stderr.on('data', () => seen.stderr.includes('building') && resolve(true)));
  expect(leftovers()).toHaveLength(1);
  child.kill('SIGINT');
  expect((await done).exitCode).toEqual(1);
  expect(leftovers()).toEqual([]);
});

tap.test('a ref that cannot be used is explained', async () => {
  const { git, root, home } = makeRepository({});
  git('branch', 'other');
  git('clone', '--depth=1', pathToFileURL(root).href, '../shallow');
  git('clone', root, '../full');
  const problem = (ref, folder) => findCommit(ref, join(home, folder)).catch(({ message }) => message);
  expect(await problem('--output=x', 'full')).toInclude('cannot be one');
  expect(await problem('other', 'full')).toInclude('Did you mean origin/other?');
  expect(await problem('origin/other', 'shallow')).toInclude('git fetch --depth=1 origin other');
  expect(await problem('HEAD~1', 'shallow')).toInclude('git fetch --unshallow');
  expect(await problem('main', 'tmp')).toInclude('a git work tree');
});

export default tap.start();
