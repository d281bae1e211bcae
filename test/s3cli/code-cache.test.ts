import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const ROOT = fileURLToPath(new URL('../../', import.meta.url));
const withUserIds = process.platform === 'win32' ? tap.skip : tap;
const NO_FILES = 'No files';

/** A copy of the built command, which a test may edit, and a home that has ~/.s3cli. */
async function install() {
  const { root, cwd, home } = await createCli();
  for (const file of ['s3cli.cjs', 'dist/s3cli.cjs', 'dist/storage.cjs', 'dist/fs.cjs']) {
    fs.cpSync(join(ROOT, file), join(root, file));
  }
  fs.symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  fs.mkdirSync(join(home, '.s3cli'), { recursive: true });
  const run = async (...args) => {
    const options = { cwd, env: { HOME: home } };
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [join(root, 's3cli.cjs'), ...args], options);
    return stdout + stderr;
  };
  const folder = join(home, '.s3cli', 'cache');
  return { root, home, folder, file: join(folder, 's3cli.cjs.v8'), run };
}

withUserIds.test('a command fills the cache once, and imports still work from it', async () => {
  const { home, folder, file, run } = await install();
  fs.writeFileSync(
    join(home, 'plugin.mjs'),
    "export default await { apiVersion: 1, name: 'p', formatters: { count: (files) => files.length + ' found' } };",
  );
  fs.writeFileSync(join(home, '.s3cli', 'config.toml'), '[settings]\nplugins = ["~/plugin.mjs"]\n');
  expect(await run('ls', '-o', 'count')).toStartWith('0 found');
  const { ino, mode } = fs.statSync(file);
  expect([mode & 0o777, fs.statSync(folder).mode & 0o777, fs.readdirSync(folder).length]).toEqual([0o600, 0o700, 3]);
  expect(await run('ls', '-o', 'count')).toStartWith('0 found');
  expect(fs.statSync(file).ino).toEqual(ino);
});

withUserIds.test('a cache of other code of the same length is not used', async () => {
  const { root, run } = await install();
  expect(await run('ls')).toInclude(NO_FILES);
  const bundle = join(root, 'dist', 's3cli.cjs');
  fs.writeFileSync(bundle, fs.readFileSync(bundle, 'utf8').replaceAll(NO_FILES, 'No FILES'));
  expect(await run('ls')).toInclude('No FILES');
});

withUserIds.test('the cache of another install of the same code is replaced', async () => {
  const [one, other] = [await install(), await install()];
  await one.run('ls');
  fs.renameSync(one.folder, other.folder);
  await other.run('ls');
  const text = fs.readFileSync(other.file, 'utf8');
  expect([text.includes(one.root), text.includes(other.root)]).toEqual([false, true]);
});

withUserIds.test('a cache is used only while nobody else can write it', async () => {
  const { root, folder, file, run } = await install();
  // V8's data from an edited bundle, behind the real source, shows in the output whenever it is used.
  const bundle = join(root, 'dist', 's3cli.cjs');
  const real = fs.readFileSync(bundle);
  const edited = Buffer.from(`${real}`.replaceAll(NO_FILES, 'No FILES'));
  fs.writeFileSync(bundle, edited);
  await run('ls');
  fs.writeFileSync(bundle, real);
  const marked = fs.readFileSync(file);
  real.copy(marked, marked.indexOf(edited));
  const isUsedAfter = async (change) => {
    fs.chmodSync(folder, 0o700);
    fs.rmSync(file);
    fs.writeFileSync(file, marked, { mode: 0o600 });
    change();
    return (await run('ls')).includes('No FILES');
  };
  expect(await isUsedAfter(() => {})).toBeTrue();
  expect(await isUsedAfter(() => fs.chmodSync(file, 0o620))).toBeFalse();
  expect(await isUsedAfter(() => fs.chmodSync(folder, 0o707))).toBeFalse();
  if (process.geteuid() === 0) expect(await isUsedAfter(() => fs.chownSync(file, 1, 1))).toBeFalse();
});

withUserIds.test('a home without ~/.s3cli is left alone', async () => {
  const { home, run } = await install();
  fs.rmdirSync(join(home, '.s3cli'));
  await run('ls', '--path', 'store');
  expect(fs.readdirSync(home)).toEqual([]);
});

export default tap.start();
