import { accessSync, constants, statSync } from 'node:fs';
import { type PlatformPath, posix, win32 } from 'node:path';
import type { ChildOptions } from './child.js';

/** What a search needs to know of the machine. */
export interface System {
  platform: NodeJS.Platform;
  isProgram(path: string): boolean;
}

export const THIS_SYSTEM: System = {
  platform: process.platform,
  isProgram(path) {
    try {
      accessSync(path, constants.X_OK);
      return statSync(path).isFile();
    } catch {
      return false;
    }
  },
};

export function pathsOf({ platform }: System): PlatformPath {
  return platform === 'win32' ? win32 : posix;
}

/** Windows ignores the case of a variable's name, but a copy of `process.env` does not. The entry added last wins. */
export function readVariable(env: NodeJS.ProcessEnv, name: string, { platform }: System): string | undefined {
  if (platform !== 'win32') return env[name];
  return Object.entries(env).findLast(([key]) => key.toUpperCase() === name.toUpperCase())?.[1];
}

function foldersOnPath(env: NodeJS.ProcessEnv, system: System): string[] {
  const folders = (readVariable(env, 'PATH', system) ?? '').split(pathsOf(system).delimiter).filter(Boolean);
  return system.platform === 'win32' ? folders.map((folder) => folder.replace(/^"(.*)"$/, '$1')) : folders;
}

/** On Windows only an .exe counts, because Node starts no .cmd file without a shell. */
function findIn(folders: string[], name: string, system: System): string | undefined {
  const file = system.platform === 'win32' && !/\.exe$/i.test(name) ? `${name}.exe` : name;
  return folders.map((folder) => pathsOf(system).join(folder, file)).find(system.isProgram);
}

/** Finds the first of these programs that is in a folder of PATH. */
export function findOnPath(names: string[], env: NodeJS.ProcessEnv, system: System = THIS_SYSTEM): string | undefined {
  const folders = foldersOnPath(env, system);
  return names.map((name) => findIn(folders, name, system)).find(Boolean);
}

/** Finds a program in the node_modules of the project or a folder above it, and then on PATH. */
export function findProgram(
  name: string,
  { cwd, env }: ChildOptions,
  system: System = THIS_SYSTEM,
): string | undefined {
  const { dirname, join } = pathsOf(system);
  // On Windows npm leaves only scripts in .bin and on PATH, so the program is taken from the package beside them.
  const inPackage = (folder: string): string[] =>
    system.platform === 'win32' ? ['', 'bin'].map((place) => join(folder, 'node_modules', name, place)) : [];
  const folders: string[] = [];
  for (let folder = cwd; ; folder = dirname(folder)) {
    folders.push(join(folder, 'node_modules', '.bin'), ...inPackage(folder));
    if (dirname(folder) === folder) break;
  }
  for (const folder of foldersOnPath(env, system)) folders.push(folder, ...inPackage(folder));
  return findIn(folders, name, system);
}
