import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openStore, StorageError } from '../../ts/storage/index.js';
import { SHRINKING_CALLS } from '../../ts_tapbundle/conformance/model/index.js';
import { runCases } from '../../ts_tapbundle/conformance/run-cases.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { scratchFolder } from '../storage/scratch-folder.js';
import { memoryWith } from './memory-with.js';
import { createProvider as createMinimal } from './minimal-provider.js';
import { MODEL_FAULTS } from './model-faults.js';

const run = async (id, fault, seed = 1) =>
  (await runCases(() => memoryWith(fault), { only: [`model.${id}`], seed }))[0];
const failuresOf = (outcomes) => outcomes.flatMap(({ id, error }) => (error ? `${id}: ${error.message}` : []));
const urlOf = (path) => JSON.stringify(fileURLToPath(new URL(path, import.meta.url)));

/** Wraps a fault so that each call of the provider is noted. */
const noting =
  (calls, fault = () => ({})) =>
  () => {
    const inner = memoryWith(fault);
    const names = ['put', 'get', 'head', 'delete', 'list', 'copy'];
    const noted = names.map((name) => [name, (...args) => calls.push(name) && inner[name](...args)]);
    return { ...inner, ...Object.fromEntries(noted) };
  };

for (const [bug, [id, fault]] of Object.entries(MODEL_FAULTS)) {
  tap.test(`model.${id} catches a provider that ${bug}, in at most four steps`, async () => {
    const { status, error } = await run(id, fault);
    expect(status).toEqual('failed');
    expect(error.actual).not.toInclude('Unknown');
    expect(Number(/in step (\d+) of this test, from seed 1:/.exec(error.message)[1])).toBeLessThan(5);
  });
}

tap.test('each printed test fails on its provider, passes on a sound one, and leaves nothing behind', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const tests = [];
  for (const [bug, [id, fault]] of Object.entries(MODEL_FAULTS)) {
    const { message } = (await run(id, fault)).error;
    const printed = message.slice(message.indexOf('import '));
    if (tests.length === 0) writeFileSync(join(folder, 'as-printed.test.ts'), printed);
    const test = printed.slice(printed.indexOf('tap.test('), printed.indexOf('export default'));
    const faulty = `new ObjectStore(memoryWith(MODEL_FAULTS[${JSON.stringify(bug)}][1]))`;
    tests.push(test.replace("await openStore('memory:')", faulty).replace("('model", "('faulty model"));
    tests.push(test.replace("'memory:'", "'memory://shared'"));
  }
  writeFileSync(
    join(folder, 'pasted.test.ts'),
    `import { ObjectStore, openStore } from 'tstest-kit/storage';
    import { expect, tap } from 'tstest-kit/tapbundle';
    import { memoryWith } from ${urlOf('./memory-with.ts')};
    import { MODEL_FAULTS } from ${urlOf('./model-faults.ts')};
    ${tests.join('')}
    tap.test('clean', async () => expect((await (await openStore('memory://shared')).list()).objects).toEqual([]));
    export default tap.start();`,
  );
  const cli = fileURLToPath(new URL('../../cli.js', import.meta.url));
  const { stdout } = spawnSync(process.execPath, [cli, '.', '--reporter', 'tap'], { cwd: folder, encoding: 'utf8' });
  const count = (pattern) => stdout.match(pattern)?.length;
  const faults = Object.keys(MODEL_FAULTS).length;
  expect([count(/not ok \d+ - .*faulty model/g), count(/(?<!not )ok \d+ - (?!.*faulty).*model\./g)]).toEqual([
    faults,
    faults + 1,
  ]);
  expect(stdout).toMatch(/(?<!not )ok \d+ - .*clean/);
  expect(stdout).not.toMatch(/ReferenceError|TypeError|SyntaxError/);
});

tap.test('no seed raises a false alarm on memory, on fs or on a provider with no capabilities', async () => {
  for (let seed = 1; seed <= 10; seed++) {
    const opens = [memoryWith, createMinimal, () => openStore({ provider: 'fs', root: scratchFolder() })];
    for (const open of opens.slice(0, seed <= 2 ? 3 : 2)) {
      expect(failuresOf(await runCases(() => open(), { only: ['model'], seed }))).toEqual([]);
    }
  }
});

tap.test('a plugin may refuse a key with an error of its own', async () => {
  const files = new Map();
  const allowed = (path) => {
    if (path.includes('\\')) throw new Error('No backslashes.');
    return path;
  };
  const plugin = {
    write: async (_, path, content) => void files.set(allowed(path), Buffer.from(content)),
    read: async (_, path) => files.get(allowed(path))?.toString() ?? null,
    readBuffer: async (_, path) => (files.has(allowed(path)) ? Buffer.from(files.get(path)) : null),
    delete: async (_, path) => void files.delete(allowed(path)),
    async move(_, from, to) {
      const content = files.get(allowed(from));
      if (!content) throw new Error('No such file.');
      files.set(allowed(to), content);
      if (from !== to) files.delete(from);
    },
    list: async (_, prefix = '') => [...files.keys()].filter((path) => path.startsWith(prefix)),
    exists: async (_, path) => files.has(allowed(path)),
    checkAuth: async () => true,
  };
  for (let seed = 1; seed <= 5; seed++) {
    expect(failuresOf(await runCases(() => plugin, { only: ['model', 'concurrency'], seed }))).toEqual([]);
  }
});

tap.test('the seed decides the steps', async () => {
  const [first, again, other] = [[], [], []];
  await run('everything', noting(first), 7);
  await run('everything', noting(again), 7);
  await run('everything', noting(other), 8);
  expect(first).toEqual(again);
  expect(first).not.toEqual(other);
});

tap.test('shrinking stops at its budget when no shorter run fails', async () => {
  const [sound, faulty] = [[], []];
  await run('overwrites', noting(sound));
  // Only the first run's last step, its listing, goes wrong.
  let listings = 0;
  const once = (inner) => ({ list: (options) => inner.list(listings++ === 0 ? { ...options, prefix: 'x' } : options) });
  expect((await run('overwrites', noting(faulty, once))).status).toEqual('failed');
  expect(faulty.length).toBeGreaterThan(sound.length + SHRINKING_CALLS / 2);
  expect(faulty.length).toBeLessThan(sound.length + SHRINKING_CALLS + 20);
});

tap.test('a service that is down is not asked again for the sake of shrinking', async () => {
  const calls = [];
  const down = () => ({ get: () => Promise.reject(new StorageError('Unavailable', 'Refused.')) });
  expect((await run('overwrites', noting(calls, down))).error.actual).toEqual('the error Unavailable: Refused.');
  expect(calls.filter((name) => name === 'get').length).toEqual(1);
});

tap.test('a provider that refuses every key is skipped, not passed', async () => {
  const refusing = (sound) => ({
    put: (key, ...rest) =>
      key.includes('model.') ? Promise.reject(new StorageError('InvalidKey', 'No.')) : sound.put(key, ...rest),
  });
  expect(await run('everything', refusing)).toMatchObject({
    status: 'skipped',
    reason: 'refuses every key with InvalidKey',
  });
});

export default tap.start();
