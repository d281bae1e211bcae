import { mkdir, mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { runS3cli } from '../../ts/s3cli/index.js';
import { openStore } from '../../ts/storage/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';

function collector(isTTY) {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _encoding, done) {
      chunks.push(chunk);
      done();
    },
  });
  return Object.assign(stream, { isTTY, bytes: () => Buffer.concat(chunks) });
}

/** The command with folders of its own. It works on a memory store unless `defaults` says otherwise. */
export async function createCli(defaults = {}) {
  const root = await realpath(await mkdtemp(join(tmpdir(), 's3cli-test-')));
  onScopeEnd(() => rm(root, { recursive: true, force: true }));
  const [cwd, home] = [join(root, 'work'), join(root, 'home')];
  await mkdir(cwd);
  const store = 'store' in defaults ? defaults.store : await openStore('memory:');

  async function run(args, { input = '', terminal = false, ...io } = {}) {
    const stdin = Object.assign(Readable.from([Buffer.from(input)]), { isTTY: terminal });
    const [stdout, stderr] = [collector(terminal), collector(terminal)];
    const given = { stdin, stdout, stderr, env: {}, cwd, home, ...defaults, store, ...io };
    // The S3 fixture's variables turn the config file off, and this home is the test's own.
    if (given.env.S3CLI_CONFIG === devNull) given.env = { ...given.env, S3CLI_CONFIG: undefined };
    const code = await runS3cli(args, given);
    return { code, bytes: stdout.bytes(), stdout: `${stdout.bytes()}`, stderr: `${stderr.bytes()}` };
  }

  async function json(...args) {
    const { code, stdout, stderr } = await run([...args, '--json']);
    if (code !== 0) throw new Error(`s3cli ${args.join(' ')} failed: ${stderr}`);
    return JSON.parse(stdout);
  }

  /** Writes a file, pushes it, removes the local one, and resolves to the pushed file's JSON. */
  async function push(name, content, ...args) {
    await writeFile(join(cwd, name), content);
    const [file] = await json('push', name, ...args);
    await rm(join(cwd, name));
    return file;
  }

  return { root, cwd, home, store, run, json, push };
}

/** Stores an ID's record by hand, in the documented format. */
export function plantId(store, id, key, name) {
  return store.put(`.s3cli/v1/ids/${id}`, JSON.stringify({ version: 1, id, key, name }));
}
