import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const connect = (s3, env = {}) => createCli({ store: undefined, env: { ...s3.env, ...env } });

tap.test('a file in several parts, pushed on one machine, is pulled by its ID on another', async () => {
  const s3 = await fixtures.s3Server();
  const [here, there] = [await connect(s3), await connect(s3)];
  const bytes = randomBytes(9_000_000);
  const { id } = await here.push('größe 1.bin', bytes);
  await there.json('pull', id.slice(0, 6));
  expect((await readFile(join(there.cwd, 'größe 1.bin'))).equals(bytes)).toBeTrue();
  await there.json('rm', id, '--yes');
  expect((await s3.store.list()).objects).toEqual([]);
});

tap.test('a wrong key or bucket is never reported as a missing file', async () => {
  const s3 = await fixtures.s3Server();
  for (const [env, code] of [
    [{ S3CLI_SECRET_KEY: 'wrong' }, 'AccessDenied'],
    [{ S3CLI_BUCKET: 'other' }, 'NoSuchBucket'],
  ]) {
    const result = await (await connect(s3, env)).run(['cat', 'a.txt', '--json']);
    expect([result.code, JSON.parse(result.stderr).error.code]).toEqual([1, code]);
  }
});

tap.test("a child process given the fixture's variables reads none of its user's settings", async () => {
  const s3 = await fixtures.s3Server();
  const home = await fixtures.tempDir();
  await mkdir(join(home, '.s3cli'));
  await writeFile(join(home, '.s3cli/config.toml'), '[settings]\nplugins = ["./missing.js"]\n');
  await writeFile(join(home, 'a.txt'), 'plain');
  const env = { HOME: home, USERPROFILE: home, S3CLI_PROFILE: 'work', S3CLI_PREFIX: 'mine', ...s3.env };
  const command = fileURLToPath(new URL('../../s3cli.js', import.meta.url));
  await promisify(execFile)(process.execPath, [command, 'push', 'a.txt', '--key', 'a.txt'], { cwd: home, env });
  expect(await (await s3.store.get('a.txt')).text()).toEqual('plain');
});

export default tap.start();
