import { randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const SECRET = 'nobody-may-read-this ';
const PLAIN = Buffer.from(SECRET.repeat(15_000));

/** The command on the local provider, with encryption on. Its temporary folder is below its own root too. */
async function encrypting(env = {}) {
  const cli = await createCli({ store: undefined, env });
  const keyFile = join(cli.root, 'key');
  await writeFile(keyFile, randomBytes(32).toString('hex'));
  Object.assign(env, { S3CLI_ENCRYPT: 'true', S3CLI_KEY_FILE: keyFile });
  return { ...cli, env, stored: (key) => join(cli.home, '.s3cli/storage/default', key) };
}

/** The contents of every file below a folder, hidden ones included. */
async function filesIn(folder) {
  const names = await readdir(folder, { recursive: true }).catch(() => []);
  return Promise.all(names.map((name) => readFile(join(folder, name)).catch(() => Buffer.alloc(0))));
}

async function withTemporaryFolder(folder, work) {
  const earlier = Object.entries({ TMPDIR: process.env.TMPDIR, TEMP: process.env.TEMP });
  await mkdir(folder);
  Object.assign(process.env, { TMPDIR: folder, TEMP: folder });
  await work().finally(() => {
    for (const [name, value] of earlier) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  });
}

tap.test('no plaintext is on the disk during or after a push from stdin, temporary files included', async () => {
  const cli = await encrypting();
  const midway = [];
  async function* input() {
    // However much is buffered on the way, a partial file has to appear before the input ends.
    for (let count = 0; count < 200 && !midway.some((bytes) => bytes.length > PLAIN.length); count++) {
      yield PLAIN;
      midway.push(...(await filesIn(cli.root)));
    }
  }
  await withTemporaryFolder(join(cli.root, 'tmp'), async () => {
    expect((await cli.run(['push', '-', '--key', 'k'], { stdin: Readable.from(input()) })).code).toEqual(0);
  });
  expect(midway.some((bytes) => bytes.length > PLAIN.length)).toBeTrue();
  expect([...midway, ...(await filesIn(cli.root))].some((bytes) => bytes.includes(SECRET))).toBeFalse();
  expect((await cli.run(['cat', 'k'])).bytes.subarray(0, PLAIN.length).equals(PLAIN)).toBeTrue();
});

tap.test('push, sync, copy and cat leave no plaintext in the store or the state', async () => {
  const cli = await encrypting();
  await mkdir(join(cli.cwd, 'tree'));
  await writeFile(join(cli.cwd, 'tree/small'), SECRET);
  await cli.push('large', PLAIN, '--key', 'large');
  await cli.json('sync', 'tree', ':tree/');
  await cli.json('copy', 'large', 'again');
  expect((await cli.run(['cat', 'again'])).bytes.equals(PLAIN)).toBeTrue();
  expect((await cli.run(['cat', 'tree/small'])).stdout).toEqual(SECRET);
  expect((await filesIn(cli.home)).some((bytes) => bytes.includes(SECRET))).toBeFalse();
  await cli.push('open', SECRET, '--no-encrypt');
  expect((await filesIn(cli.home)).some((bytes) => bytes.includes(SECRET))).toBeTrue();
});

tap.test('a missing key, a wrong key and damage each have their own error, and pull leaves no file', async () => {
  const cli = await encrypting();
  await cli.push('a', PLAIN, '--key', 'a');
  const other = await encrypting();
  const pull = async (env) => JSON.parse((await cli.run(['pull', 'a', '--json'], { env })).stderr).error.code;
  expect(await pull({})).toEqual('EncryptionKeyMissing');
  expect(await pull(other.env)).toEqual('WrongEncryptionKey');
  const bytes = await readFile(cli.stored('a'));
  bytes[200_000] ^= 1;
  await writeFile(cli.stored('a'), bytes);
  expect(await pull(cli.env)).toEqual('EncryptedFileDamaged');
  expect(await readdir(cli.cwd)).toEqual([]);
});

tap.test('machines that push to one bucket with a passphrase use one salt, so a reader derives one key', async () => {
  const s3 = await fixtures.s3Server();
  const env = { ...s3.env, S3CLI_ENCRYPT: 'true', S3CLI_PASSPHRASE: 'correct horse' };
  const salts = [];
  for (const key of ['a', 'b']) {
    await (await createCli({ store: undefined, env })).push(key, SECRET, '--key', key);
    const stored = Buffer.from(await (await s3.store.get(key)).bytes());
    expect(stored.includes(SECRET)).toBeFalse();
    salts.push(stored.toString('hex', 16, 32));
  }
  expect(salts[0]).toEqual(salts[1]);
});

export default tap.start();
