import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

interface Manager {
  lockfile: string;
  test: string;
  exec: string;
  add: string;
}

const MANAGERS: Record<string, Manager> = {
  npm: { lockfile: 'package-lock.json', test: 'npm test', exec: 'npx', add: 'npm install --save-dev' },
  pnpm: { lockfile: 'pnpm-lock.yaml', test: 'pnpm test', exec: 'pnpm exec', add: 'pnpm add --save-dev' },
  yarn: { lockfile: 'yarn.lock', test: 'yarn test', exec: 'yarn', add: 'yarn add --dev' },
};

/** Looks in the folders above as well, where a workspace keeps its packages and lockfile. */
function isAtOrAbove(folder: string, path: string): boolean {
  return existsSync(join(folder, path)) || (dirname(folder) !== folder && isAtOrAbove(dirname(folder), path));
}

/** Commands with their purposes, in the words of the project's package manager. Without `file`, the script runs it. */
export function nextCommands(cwd: string, file?: string): [command: string, purpose: string][] {
  const managers = Object.values(MANAGERS);
  const { test, exec, add } =
    managers.find(({ lockfile }) => existsSync(join(cwd, lockfile))) ??
    managers.find(({ lockfile }) => isAtOrAbove(cwd, lockfile)) ??
    MANAGERS.npm;
  const tstest = file ? `${exec} tstest ${file}` : `${exec} tstest`;
  const commands: [string, string][] = [
    [file ? tstest : test, 'run it'],
    [`${tstest} --watch`, 'run it again on every save'],
  ];
  // Without a copy in the project, `npx tstest` would fetch the unrelated package of that name.
  if (!isAtOrAbove(cwd, 'node_modules/tstest-kit'))
    commands.unshift([`${add} SOURCE`, 'install tstest-kit here, from its git URL or tarball']);
  return commands;
}
