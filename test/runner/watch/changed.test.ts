import { execFileSync } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { makeProject } from '../project.js';
import { importing, passing, watching } from './watching.js';

const ODD = `src/-ü 'x' [1].ts`;
const edit = (value) => `export const value = ${value};`;

/** A repository whose project is in a subfolder. */
function makeRepository({ commit = true } = {}) {
  const project = makeProject({
    '../.gitignore': '.nogit\n',
    '../gitconfig': '[user]\nname = test\nemail = test@example.invalid\n[diff]\nrelative = true\n',
    '../shared.mts': edit(1),
    'src/a.ts': edit(1),
    'src/b.ts': `export { value } from "../${ODD}";`,
    [ODD]: edit(1),
    'test/a.test.ts': importing('../src/a.js'),
    'test/b.test.ts': importing('../src/b.js'),
    'test/c.test.ts': importing('../../shared.mjs'),
  });
  const root = dirname(project.cwd);
  // Inside a git hook, the inherited variables would point at the repository that runs these tests.
  const inherited = Object.keys(process.env).flatMap((name) => (name.startsWith('GIT_') ? [[name, undefined]] : []));
  const env = {
    ...Object.fromEntries(inherited),
    GIT_CONFIG_GLOBAL: join(root, 'gitconfig'),
    GIT_CONFIG_NOSYSTEM: '1',
  };
  const git = (...args) => execFileSync('git', args, { cwd: root, env: { ...process.env, ...env }, stdio: 'pipe' });
  const commitAll = () => [git('add', '-A'), git('commit', '-m', 'change')];
  git('init', '-b', 'main');
  if (commit) commitAll();
  const selected = async (changed: string | boolean = true) =>
    (await project.run({ changed, env })).files.map(({ file }) => `${file.id}${file.path[5]}`).join(' ');
  return { ...project, env, git, commitAll, selected, tstest: (...args) => project.start(args, { env }).done };
}

tap.test('a link that now leads to another file selects what imports it', async (tools) => {
  tools.skipIf(process.platform === 'win32', 'a link to a file needs a privilege');
  const { cwd, write, selected, commitAll } = makeRepository({ commit: false });
  write({ 'src/other.ts': edit(2) });
  commitAll();
  rmSync(join(cwd, 'src/a.ts'));
  symlinkSync('other.ts', join(cwd, 'src/a.ts'));
  expect(await selected()).toEqual('1a');
});

tap.test('staged, unstaged and untracked changes select their files, whatever their names and folders', async () => {
  const { write, git, selected, commitAll } = makeRepository();
  write({ [ODD]: edit(2) });
  expect(await selected()).toEqual('1b');
  git('add', '-A');
  write({ '../shared.mts': edit(2), 'test/d.test.ts': passing });
  expect(await selected()).toEqual('1b 2c 3d');
  commitAll();
  write({ 'tsconfig.json': '{}' });
  expect(await selected()).toEqual('1a 2b 3c 4d');
});

tap.test('a renamed or deleted module selects those that still import it', async () => {
  const { cwd, git, selected } = makeRepository();
  git('mv', 'project/src/a.ts', 'project/src/moved.ts');
  rmSync(join(cwd, ODD));
  rmSync(join(cwd, 'test/c.test.ts'));
  expect(await selected()).toEqual('1a 2b');
});

tap.test('a ref adds what was committed since the merge base, and not what the ref has gained', async () => {
  const { write, git, commitAll, selected } = makeRepository();
  git('branch', 'topic');
  write({ 'src/a.ts': edit(2) });
  commitAll();
  git('checkout', 'topic');
  write({ [ODD]: edit(2) });
  commitAll();
  write({ '../shared.mts': edit(2) });
  expect([await selected(), await selected('main')]).toEqual(['1c', '1b 2c']);
});

tap.test('what a worker imports selects the file that starts the worker', async () => {
  const { write, commitAll, selected } = makeRepository();
  write({
    'src/worker.ts': `import './job.js';`,
    'src/job.ts': edit(1),
    'src/a.ts': `export const value = new URL('./worker.js', import.meta.url);`,
  });
  commitAll();
  write({ 'src/job.ts': edit(2) });
  expect(await selected()).toEqual('1a');
});

tap.test('before the first commit, everything has changed', async () => {
  const { git, selected } = makeRepository({ commit: false });
  git('add', '-A');
  expect(await selected()).toEqual('1a 2b 3c');
});

tap.test('nothing affected says so and exits with 0, and a folder is not taken for a ref', async () => {
  const { write, tstest } = makeRepository();
  write({ 'readme.md': 'x' });
  const { exitCode, stdout } = await tstest('--changed', 'test/', '-q');
  expect(stdout).toInclude('No test file is affected by uncommitted changes.');
  expect(exitCode).toEqual(0);
});

tap.test('with --watch, it picks the first run only', async () => {
  const repository = makeRepository();
  repository.write({ 'src/a.ts': edit(2) });
  const { next, save } = watching(repository, ['--changed'], { env: repository.env });
  expect((await next()).ran).toEqual(['a']);
  expect((await save({ [ODD]: edit(2) })).ran).toEqual(['b']);
});

tap.test('a bad ref, no repository and no git are wrong usage', async () => {
  const { cwd, run, env, tstest } = makeRepository();
  const unknown = await tstest('--changed', 'mian');
  expect([unknown.exitCode, unknown.stderr.includes('no branch, tag or commit "mian"')]).toEqual([2, true]);
  for (const changed of ['--output=x', '']) await expect(run({ changed, env })).rejects.toThrow('cannot be one');
  await expect(run({ changed: true, env: { PATH: cwd } })).rejects.toThrow('--changed needs git');
  rmSync(join(cwd, '../.git'), { recursive: true });
  const alone = { ...env, GIT_CEILING_DIRECTORIES: dirname(cwd) };
  await expect(run({ changed: true, env: alone })).rejects.toThrow('is not in a git work tree');
});

export default tap.start();
