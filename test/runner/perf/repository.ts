import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { makeProject } from '../project.js';

/** A committed repository whose project is in the subfolder `app`. `home` is outside it. */
export function makeRepository(files) {
  const project = makeProject(
    {
      '../../gitconfig': '[user]\nname = test\nemail = test@example.invalid\n[protocol "file"]\nallow = always\n',
      '../../tmp/.keep': '',
      '../.gitignore': '.nogit\nnode_modules\ndist\n',
      ...files,
    },
    'repository/app',
  );
  const root = dirname(project.cwd);
  const home = dirname(root);
  const tmp = join(home, 'tmp');
  // Inside a git hook, the inherited variables would point at the repository that runs these tests.
  const inherited = Object.keys(process.env).flatMap((name) => (name.startsWith('GIT_') ? [[name, undefined]] : []));
  const env = {
    ...Object.fromEntries(inherited),
    ...{ GIT_CONFIG_GLOBAL: join(home, 'gitconfig'), GIT_CONFIG_NOSYSTEM: '1', TMPDIR: tmp, TEMP: tmp },
  };
  const git = (...args) => execFileSync('git', args, { cwd: root, env: { ...process.env, ...env }, stdio: 'pipe' });
  const commitAll = () => [git('add', '-A'), git('commit', '-m', 'change')];
  git('init', '-b', 'main');
  commitAll();
  const link = (path, target) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    symlinkSync(join(root, target), join(root, path), 'junction');
  };
  return {
    ...project,
    ...{ root, home, env, git, commitAll, link },
    tstest: (...args) => project.start(args, { env }).done,
    leftovers: () => readdirSync(tmp).filter((name) => name.startsWith('tstest-base-')),
  };
}
