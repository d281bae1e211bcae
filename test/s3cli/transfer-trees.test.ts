import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import { PassThrough } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { isPlainName, localPath } from '../../ts/s3cli/transfer/local-name.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const TREE = ['my (1)/.hidden', 'my (1)/a.txt', 'my (1)/deep/b.txt', 'my (1)/deep/c [1].jpg'];

async function withTree(defaults) {
  const cli = await createCli(defaults);
  for (const path of TREE) {
    await mkdir(dirname(join(cli.cwd, path)), { recursive: true });
    await writeFile(join(cli.cwd, path), path);
  }
  return cli;
}

async function filesIn(folder) {
  const entries = (await readdir(folder, { recursive: true, withFileTypes: true })).filter((entry) => entry.isFile());
  return entries.map(({ parentPath, name }) => relative(folder, join(parentPath, name)).replaceAll(sep, '/')).sort();
}

tap.test('a folder comes back as it went, on the local provider', async () => {
  const cli = await withTree({ store: undefined });
  expect((await cli.json('push', 'my (1)')).map(({ key }) => key)).toEqual(TREE);
  const elsewhere = join(cli.root, 'elsewhere');
  await mkdir(elsewhere);
  await cli.run(['pull', 'my (1)/'], { cwd: elsewhere });
  expect(await filesIn(elsewhere)).toEqual(TREE);
  expect(await readFile(join(elsewhere, TREE[2]), 'utf8')).toEqual(TREE[2]);
  await cli.json('pull', 'my (1)/deep/', '-o', 'out');
  expect(await filesIn(join(cli.cwd, 'out'))).toEqual(['b.txt', 'c [1].jpg']);
  expect((await cli.run(['cat', 'my (1)/**/*.txt'])).stdout).toEqual(TREE[1] + TREE[2]);
});

for (const [args, keys] of [
  [['my (1)/deep'], ['k/b.txt', 'k/c [1].jpg']],
  [
    ['my (1)/deep', 'my (1)/a.txt'],
    ['k/deep/b.txt', 'k/deep/c [1].jpg', 'k/a.txt'],
  ],
  [['my (1)/**/*.txt'], ['k/a.txt', 'k/deep/b.txt']],
  [['my (1)/*'], ['k/a.txt', 'k/deep/b.txt', 'k/deep/c [1].jpg']],
  [['my (1)/deep/c [1].jpg'], ['k/c [1].jpg']],
  [['my (1)/a.txt', 'my (1)/*.txt'], ['k/a.txt']],
]) {
  tap.test(`push ${args.join(' ')} --key k/ stores ${keys.join(', ')}`, async () => {
    const cli = await withTree();
    expect((await cli.json('push', ...args, '--key', 'k/')).map(({ key }) => key)).toEqual(keys);
  });
}

tap.test('a glob that matches nothing is an error', async () => {
  const { code, stderr } = await (await withTree()).run(['push', '*.mp4']);
  expect([code, stderr.includes('No file matches')]).toEqual([1, true]);
});

tap.test('keys that leave the folder or clash on the disk are reported, and the rest is pulled', async () => {
  const cli = await createCli();
  for (const key of ['d/../x', 'd//etc/x', 'd/a', 'd/a/b', 'd/..\\y', 'd/fine']) await cli.store.put(key, 'x');
  const { code, stderr } = await cli.run(['pull', 'd/', '-o', 'out', '--force', '--json']);
  expect([code, stderr.trim().split('\n').length, stderr.match(/InvalidName/g).length]).toEqual([1, 3, 2]);
  const files = (await filesIn(cli.root)).map((path) => path.replace(/a\/b$/, 'a'));
  expect(files).toEqual(['work/out/.._y', 'work/out/a', 'work/out/fine']);
});

tap.test('links are followed neither in a pushed folder nor on the way to a pulled file', async (tools) => {
  tools.skipIf(process.platform === 'win32', 'links need extra rights on Windows');
  const cli = await withTree();
  const outside = join(cli.root, 'outside');
  await mkdir(outside);
  await symlink(outside, join(cli.cwd, 'my (1)', 'link'));
  expect((await cli.run(['push', 'my (1)'])).stderr).toInclude('Skipped');
  await cli.store.put('d/link/x', 'x');
  const { code, stderr } = await cli.run(['pull', 'd/', '-o', 'my (1)', '--force']);
  expect([code, stderr.includes('A link is where'), await readdir(outside)]).toEqual([1, true, []]);
});

tap.test('on Windows no part of a path names a drive, a device or a parent', async () => {
  expect(localPath('C:/aux/..\\x/end.', 'win32')).toEqual('C_/_aux/.._x/end_');
  expect(['C:', 'nul', '..\\x', '.. ', '..', 'a'].filter((name) => isPlainName(name, 'win32'))).toEqual(['a']);
});

tap.test('--encrypt stores no plaintext, from a file or stdin, and needs a key', async () => {
  const cli = await createCli({ env: { S3CLI_KEY_FILE: 'key' } });
  await writeFile(join(cli.cwd, 'key'), randomBytes(32).toString('hex'));
  for (const input of ['secret', 'secret'.repeat(200_000)]) {
    await cli.push('f', input, '-k', 'file', '--encrypt');
    await cli.run(['push', '-', '-k', 'piped', '--encrypt'], { input });
    for (const key of ['file', 'piped']) {
      expect((await (await cli.store.get(key)).text()).includes('secret')).toBeFalse();
      expect((await cli.run(['cat', key])).stdout === input).toBeTrue();
    }
  }
  expect((await cli.run(['push', '-', '--encrypt'], { env: {} })).code).toEqual(2);
});

tap.test('--public prints a URL that needs no keys, and --storage-class is kept', async () => {
  const s3 = await fixtures.s3Server();
  const cli = await createCli({ store: undefined, env: s3.env });
  const { stdout, stderr } = await cli.run(['push', '-', '-k', 'a', '-p', '--storage-class', 'STANDARD_IA'], {
    input: 'hi',
  });
  expect(stderr).toEqual('');
  expect(await (await fetch(stdout.split('\n')[1])).text()).toEqual('hi');
  expect((await s3.store.head('a')).storageClass).toEqual('STANDARD_IA');
});

tap.test('Ctrl+C ends a push whose stdin says nothing', async () => {
  const cli = await createCli();
  const stop = new AbortController();
  const stdin = new PassThrough().on('newListener', (event) => event === 'readable' && stop.abort());
  expect([(await cli.run(['push', '-'], { stdin, signal: stop.signal })).code, stdin.destroyed]).toEqual([130, true]);
});

tap.test('cat of a large file ends quietly when its reader leaves', async () => {
  const cli = await createCli({ store: undefined });
  await cli.push('big', Buffer.alloc(20_000_000), '-k', 'big');
  const command = fileURLToPath(new URL('../../s3cli.js', import.meta.url));
  const env = { HOME: cli.home, USERPROFILE: cli.home, SystemRoot: process.env.SystemRoot };
  const child = spawn(process.execPath, [command, 'cat', 'big'], { env });
  child.stdout.once('data', () => child.stdout.destroy());
  const [[code], stderr] = await Promise.all([once(child, 'exit'), child.stderr.toArray()]);
  expect([code, stderr.join('')]).toEqual([0, '']);
});

export default tap.start();
