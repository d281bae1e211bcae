import { findOnPath, pathsOf, readVariable, type System, THIS_SYSTEM } from './find-program.js';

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
const SHELL_PLATFORMS = ['linux64', 'linux-arm64', 'mac-x64', 'mac-arm64', 'win64'];
const WINDOWS_ROOTS = ['ProgramFiles', 'ProgramFiles(x86)', 'LOCALAPPDATA'];
const WINDOWS_PROGRAMS = ['Google/Chrome/Application/chrome.exe', 'Microsoft/Edge/Application/msedge.exe'];

const HOW_TO_GET_ONE =
  'Install Chrome or Chromium (`npx playwright-core install chromium`, or `apt-get install chromium`), ' +
  'or set TSTEST_BROWSER to the path of one.';

/** Playwright names only its full browser. Its headless shell lies beside that, and `--only-shell` installs it alone. */
function downloadedPlaces(browser: string, system: System): string[] {
  const [, registry, revision] = /^(.*)[\\/]chromium-(\d+)[\\/]/.exec(browser) ?? [];
  if (!revision) return [browser];
  const { join } = pathsOf(system);
  const folder = join(registry, `chromium_headless_shell-${revision}`);
  const file = `chrome-headless-shell${system.platform === 'win32' ? '.exe' : ''}`;
  return [...SHELL_PLATFORMS.map((platform) => join(folder, `chrome-headless-shell-${platform}`, file)), browser];
}

function usualPlaces(env: NodeJS.ProcessEnv, system: System): string[] {
  const { join } = pathsOf(system);
  if (system.platform === 'darwin') {
    const roots = ['/', ...(env.HOME ? [env.HOME] : [])];
    return MAC_APPS.flatMap((app) => roots.map((root) => join(root, `Applications/${app}.app/Contents/MacOS/${app}`)));
  }
  const roots = WINDOWS_ROOTS.flatMap((name) => readVariable(env, name, system) ?? []);
  return WINDOWS_PROGRAMS.flatMap((program) => roots.map((root) => join(root, program)));
}

/** Finds Chrome or Chromium: by setting, then playwright's own download, then on the system. The error says how to get one. */
export function findBrowser(env: NodeJS.ProcessEnv, downloaded: string, system: System = THIS_SYSTEM): string {
  const { isProgram } = system;
  for (const setting of SETTINGS) {
    const value = readVariable(env, setting, system);
    if (!value) continue;
    const path = isProgram(value) ? value : findOnPath([value], env, system);
    if (path) return path;
    throw new Error(`No browser: ${setting} is ${value}, which does not exist or cannot be run. ${HOW_TO_GET_ONE}`);
  }
  const path =
    downloadedPlaces(downloaded, system).find(isProgram) ??
    findOnPath(NAMES, env, system) ??
    usualPlaces(env, system).find(isProgram);
  if (!path) throw new Error(`No browser was found to run this file in. ${HOW_TO_GET_ONE}`);
  return path;
}
