import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';

export const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Starts `tstest conformance` in an empty folder that is also its home, with none of the user's variables. */
export async function startCommand(args, { env = {}, cwd = undefined } = {}) {
  const home = cwd ?? (await fixtures.tempDir());
  const child = spawn(process.execPath, [beside('../../cli.js'), 'conformance', ...args], {
    cwd: home,
    env: { HOME: home, USERPROFILE: home, AWS_EC2_METADATA_DISABLED: 'true', ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([code]) => {
    const { stdout, stderr } = output;
    const failed = [...stdout.matchAll(/^ {2}✗ \S+ {2}(\S+)$/gm)].map(([, id]) => id);
    return { code, stdout, stderr, failed, lastLine: stdout.trimEnd().split('\n').at(-1) };
  });
  const said = async (words) => {
    while (!output.stderr.includes(words)) await once(child.stderr, 'data');
  };
  return { child, ended, said };
}

export async function conformance(args, options = {}) {
  return (await startCommand(args, options)).ended;
}
