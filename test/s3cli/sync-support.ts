import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { createCli } from './harness.js';

export const UP = ['dir', ':p'];
export const DOWN = [':p', 'dir'];
export const BOTH = ['dir', ':p', '--two-way'];
export const DELETE = ['--delete', '--yes'];

/** A home and a folder `dir` of its own. `sync` gives the exit code, the changes as "action path", and the error codes. */
export async function machine(defaults = {}, files = {}) {
  const cli = await createCli(defaults);
  const dir = join(cli.cwd, 'dir');
  const stateFolder = join(cli.home, '.s3cli', 'state', 'sync');
  fs.mkdirSync(dir);
  const write = (path, content) => {
    fs.mkdirSync(dirname(join(dir, path)), { recursive: true });
    fs.writeFileSync(join(dir, path), content);
  };
  for (const [path, content] of Object.entries(files)) write(path, content);
  const tree = (folder = dir) =>
    fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return tree(path);
      return entry.isFile() ? [[relative(dir, path).split(sep).join('/'), fs.readFileSync(path, 'utf8')]] : [];
    });
  async function sync(...args) {
    const { code, stdout, stderr } = await cli.run(['sync', ...args.flat(), '--json']);
    const steps = stdout ? JSON.parse(stdout) : [];
    const errors = stderr.split('\n').flatMap((line) => (line && JSON.parse(line).error?.code) || []);
    return { code, steps, changes: steps.map(({ action, path }) => `${action} ${path}`), errors, stderr };
  }
  const stateFile = () =>
    join(
      stateFolder,
      fs.readdirSync(stateFolder).find((name) => name.endsWith('.jsonl')),
    );
  const remove = (path) => fs.rmSync(join(dir, path), { recursive: true });
  return { ...cli, dir, stateFolder, stateFile, write, remove, sync, tree: () => Object.fromEntries(tree()) };
}

export async function stored(store, prefix = 'p/') {
  const contents = {};
  for await (const { key } of store.iterate({ prefix })) {
    contents[key.slice(prefix.length)] = await (await store.get(key)).text();
  }
  return contents;
}

/** Runs `action` once, just before the next call of a store's method on this key. */
export function before(store, method, key, action) {
  const original = store[method];
  store[method] = async (...args) => {
    if (args[0] === key) {
      store[method] = original;
      await action();
    }
    return original.apply(store, args);
  };
}

/** Wraps a function of node:fs until the test ends, to stand in for a disk that this machine lacks. */
export function patchFs(name, wrap, module = fs) {
  const original = module[name];
  module[name] = wrap(original);
  syncBuiltinESMExports();
  onScopeEnd(() => {
    module[name] = original;
    syncBuiltinESMExports();
  });
}
