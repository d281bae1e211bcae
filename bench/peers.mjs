import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/**
 * Installs the programs that a benchmark compares us with, and returns their folder. They are not dependencies of the
 * package, and they lie outside it so that they find none of its settings.
 */
export function installPeers(name, dependencies) {
  const folder = join(homedir(), '.cache', 'tstest-kit-peers', name);
  if (!Object.keys(dependencies).every((peer) => existsSync(join(folder, 'node_modules', peer)))) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }));
    const { TSTEST_KIT_EXTRA_CA_CERTS: setAside, NODE_EXTRA_CA_CERTS = setAside } = process.env;
    const env = { ...process.env, NODE_EXTRA_CA_CERTS };
    execSync('npm install --no-audit --no-fund', { cwd: folder, env, stdio: ['ignore', 2, 2] });
  }
  return folder;
}
