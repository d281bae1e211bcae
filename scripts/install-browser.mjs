// Installs Chromium when no browser is found. If that fails, the browser tests fail and say how to get one.
import { spawnSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { tsImport } from 'tsx/esm/api';

const { findBrowser } = await tsImport('../ts/runner/execute/find-browser.ts', import.meta.url);

function hasBrowser() {
  try {
    return Boolean(findBrowser(process.env, chromium.executablePath()));
  } catch {
    return false;
  }
}

const isLinuxRoot = process.platform === 'linux' && process.getuid() === 0;
const installers = [
  ...(isLinuxRoot ? ['apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium'] : []),
  'npx playwright-core install --no-shell chromium',
];

// A browser that the user named is theirs to mend.
for (const command of process.env.TSTEST_BROWSER ? [] : installers) {
  if (hasBrowser()) break;
  console.log(`No browser was found. Running: ${command}`);
  spawnSync(command, { shell: true, stdio: 'inherit' });
}
