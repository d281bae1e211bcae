import { spawnSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const CASES = [
  ['pu', 'pull push'],
  ['-p push pu', 'pull push'],
  ['list --sort ', 'date name size'],
  ['config -p dev im', 'import'],
  ['up --con', '--config --content-type'],
  ['ls -o y', 'yaml'],
  ['completions f', 'fish'],
  ['push no', 'notes.txt'],
  ['cat no', ''],
];

/** How to have each shell print its offers for a line, without a terminal. */
const SHELLS = {
  bash: (line) => `. ./script; COMP_WORDS=(s3cli ${line}''); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _s3cli
    printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: (line) => `source script; complete -C 's3cli ${line}'`,
  // Its completion builtins work only at a prompt, so these stand in for them.
  zsh: (line) => `compdef() { }; compadd() { print -l -- \${(M)@[2,-1]:#$PREFIX*} }; _files() { compadd -- * }
    _describe() { compadd -- \${\${(P)4}%%:*} }
    . ./script; words=(s3cli ${line}''); CURRENT=$#words; PREFIX=$words[-1]; _s3cli`,
};

for (const [shell, probe] of Object.entries(SHELLS)) {
  const installed = process.platform !== 'win32' && spawnSync(shell, ['--version']).status === 0;
  (installed ? tap : tap.skip).test(
    `${shell}, where installed, completes commands, flags, values and files`,
    async () => {
      const cli = await createCli();
      await writeFile(join(cli.cwd, 'script'), (await cli.run(['completions', shell])).stdout);
      await writeFile(join(cli.cwd, 'notes.txt'), '');
      const options = { cwd: cli.cwd, env: { PATH: process.env.PATH, HOME: cli.home }, encoding: 'utf8' };
      for (const [line, expected] of CASES) {
        const { stdout, stderr } = spawnSync(shell, ['-c', probe(line)], options);
        const offered = (stdout.match(/^\S+/gm) ?? []).sort().join(' ');
        expect([line, offered, stderr]).toEqual([line, expected, '']);
      }
    },
  );
}

export default tap.start();
