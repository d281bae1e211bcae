import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { planPnpmBuilds, SCRIPTED_DEPENDENCIES } from '../../../ts/runner/init/plan-pnpm-builds.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { makeProject } from '../project.js';

const FILE = 'pnpm-workspace.yaml';
const DENIED = 'allowBuilds:\n  esbuild: false\n  lmdb: false\n  msgpackr-extract: false\n';
const installedBy = (version) => ({ 'node_modules/.modules.yaml': `{\n  "packageManager": "pnpm@${version}"\n}` });
const planFor = (content) => planPnpmBuilds(makeProject({ ...installedBy('12.0.0'), [FILE]: content }).cwd);

tap.test('the list names every dependency that has an install script', () => {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  const scripted = Object.keys(packages).filter((path) => packages[path].hasInstallScript && !packages[path].dev);
  expect(scripted.map((path) => path.split('node_modules/').at(-1))).toEqual(SCRIPTED_DEPENDENCIES);
});

tap.test('after an install by pnpm 11, init denies the scripts once', async () => {
  const project = makeProject(installedBy('11.0.0'));
  expect((await project.tstest('init')).stdout).toMatch(/^created +pnpm-workspace.yaml /m);
  expect((await project.tstest('init')).stdout).toMatch(/^kept +pnpm-workspace.yaml /m);
  expect(readFileSync(join(project.cwd, FILE), 'utf8')).toEqual(DENIED);
});

tap.test('npm and an older pnpm get no file', async () => {
  for (const files of [{}, { 'node_modules/.modules.yaml': 'packageManager: pnpm@10.4.1\n' }]) {
    expect(await planPnpmBuilds(makeProject(files).cwd)).toBeUndefined();
  }
});

tap.test("in a workspace, the file is the root's", async () => {
  const stored = 'node_modules/.pnpm/tstest-kit@0/node_modules/tstest-kit';
  const { cwd } = makeProject({ ...installedBy('12.0.0'), [`${stored}/package.json`]: '{}' });
  mkdirSync(join(cwd, 'packages/a/node_modules'), { recursive: true });
  symlinkSync(join(cwd, stored), join(cwd, 'packages/a/node_modules/tstest-kit'), 'junction');
  expect((await planPnpmBuilds(join(cwd, 'packages/a'))).file).toEqual(`../../${FILE}`);
});

for (const [name, before, after] of [
  ['other settings', "# ours\npackages:\n  - 'a/*'\n", `# ours\npackages:\n  - 'a/*'\n${DENIED}`],
  ['a list at the margin', 'packages:\n- a\n', `packages:\n- a\n${DENIED}`],
  ['a wide indent', 'a:\n    b: 1\n', `a:\n    b: 1\n${DENIED.replaceAll('  ', '    ')}`],
  ['an empty allowBuilds', 'allowBuilds:\n', DENIED],
  ['a BOM and CRLF', '\ufeffa: 1\r\n', `\ufeffa: 1\n${DENIED}`.replaceAll('\n', '\r\n')],
  [
    "the user's decision and pnpm's placeholder",
    'allowBuilds:\n  esbuild@0.28.2: true\n  lmdb: set this to true or false\n',
    'allowBuilds:\n  esbuild@0.28.2: true\n  lmdb: false\n  msgpackr-extract: false\n',
  ],
]) {
  tap.test(`a file with ${name} loses nothing`, async () => {
    expect(await planFor(before)).toMatchObject({ action: 'updated', content: after });
  });
}

for (const [content, reason] of [
  ['a: [', 'not valid YAML'],
  ['- a\n', 'not a map of settings'],
  ['allowBuilds: [esbuild]\n', 'not a map of packages'],
  ['dangerouslyAllowAllBuilds: true\n', 'allows every'],
  [Buffer.from('\ufeffa: 1\n', 'utf16le'), 'UTF-16'],
]) {
  tap.test(`a file is kept with the reason "${reason}"`, async () => {
    expect(await planFor(content)).toEqual({ file: FILE, action: 'kept', detail: expect.stringContaining(reason) });
  });
}

export default tap.start();
