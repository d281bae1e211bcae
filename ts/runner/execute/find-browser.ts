import { statSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const SETTINGS = ['TSTEST_BROWSER', 'CHROME_BIN', 'CHROME_PATH'];
/** A headless shell opens a page in less than half the time of a full browser. */
const NAMES = [
  'chromium-headless-shell',
  'chrome-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome-stable',
  'google-chrome',
  'chrome',
  'microsoft-edge',
];
const MAC_APPS = ['Google Chrome', 'Chromium', 'Microsoft Edge'];
const WINDOWS_PROGRAMS = ['Google/Chrome/Application/chrome.exe', 'Microsoft/Edge/Application/msedge.exe'];

const HOW_TO_GET_ONE =
  'Install Chrome or Chromium (`npx playwright-core install chromium`, or `apt-get install chromium`), ' +
  'or set TSTEST_BROWSER to the path of one.';

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Finds a program in the folders of PATH. */
export function findOnPath(names: string[], env: NodeJS.ProcessEnv): string | undefined {
  const folders = (env.PATH ?? env.Path ?? '').split(delimiter).filter(Boolean);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix))).find(isFile);
}

function usualPlaces(env: NodeJS.ProcessEnv): string[] {
  if (process.platform === 'darwin') return MAC_APPS.map((app) => `/Applications/${app}.app/Contents/MacOS/${app}`);
  const roots = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA].filter((root) => root !== undefined);
  return WINDOWS_PROGRAMS.flatMap((program) => roots.map((root) => join(root, program)));
}

/** Finds Chrome or Chromium: by setting, then playwright's own download, then on the system. The error says how to get one. */
export function findBrowser(env: NodeJS.ProcessEnv, downloaded: string): string {
  const setting = SETTINGS.find((name) => env[name]);
  if (setting) {
    const value = env[setting] ?? '';
    const path = isFile(value) ? value : findOnPath([value], env);
    if (!path) throw new Error(`No browser: ${setting} is ${value}, which does not exist. ${HOW_TO_GET_ONE}`);
    return path;
  }
  const path = [downloaded].find(isFile) ?? findOnPath(NAMES, env) ?? usualPlaces(env).find(isFile);
  if (!path) throw new Error(`No browser was found to run this file in. ${HOW_TO_GET_ONE}`);
  return path;
}
