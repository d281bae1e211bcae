import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { isolateAws } from './isolate-aws.js';
import { scratchFolder } from './scratch-folder.js';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

for (const file of ['plugin-over-map.ts', 'plugin-over-folder.ts']) {
  tap.timeout(180_000).test(`${file} passes the whole suite through tstest conformance`, async () => {
    isolateAws();
    const child = spawn(process.execPath, [beside('../../cli.js'), 'conformance', beside(file)], {
      cwd: scratchFolder(),
    });
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
    expect({ code, failed: (stdout + stderr).match(/^ *✗.*/gm) }).toEqual({ code: 0, failed: null });
    expect(stdout).toMatch(/^ +plugin +✓ +[1-9]/m);
  });
}

export default tap.start();
