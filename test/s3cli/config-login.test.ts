import { existsSync } from 'node:fs';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { SAMPLE, withConfig } from './with-config.js';

const s3 = await fixtures.s3Server();
const { S3CLI_ACCESS_KEY: access, S3CLI_SECRET_KEY: secret, S3CLI_REGION: region } = s3.env;
const LOGIN = ['login', '--endpoint', s3.url, '--region', region, '--access-key', access, '--secret-stdin'];

tap.test('login saves a profile that then works without variables', async () => {
  const cli = await withConfig(SAMPLE);
  const { code, stdout, stderr } = await cli.run(['login', '-p', 'work', '--json'], { env: s3.env });
  expect([code, (stdout + stderr).includes(secret), (await cli.text()).startsWith(SAMPLE)]).toEqual([0, false, true]);
  const { key } = await cli.push('a.txt', 'hello', '--profile', 'work');
  expect((await s3.store.head(key)).size).toEqual(5);
  expect((await cli.run(['whoami', '-p', 'work', '--check'])).stderr).toInclude('The store answered');
});

tap.test('login saves nothing unless the keys and the bucket work', async () => {
  const cli = await withConfig();
  for (const [args, input, code] of [
    [[...LOGIN, '--bucket', s3.bucket], 'wrong', 'AccessDenied'],
    [LOGIN, 'wrong', 'AccessDenied'],
    [[...LOGIN, '--bucket', 'absent'], secret, 'NoSuchBucket'],
    [LOGIN.slice(0, -1), '', 'InvalidInput'],
    [['login'], '', 'InvalidInput'],
  ]) {
    const { stderr } = await cli.run([...args, '--json'], { input });
    expect([JSON.parse(stderr).error.code, existsSync(cli.file)]).toEqual([code, false]);
  }
});

tap.test('on a terminal login asks, and does not show the secret even if all is pasted at once', async () => {
  const cli = await withConfig();
  const input = ['minio', s3.url, region, s3.bucket, access, secret, ''].join('\r');
  const { code, stderr } = await cli.run(['login'], { input, terminal: true });
  expect([code, stderr.includes(`Access key: ${access}`), stderr.includes(secret)]).toEqual([0, true, false]);
  expect(await cli.settings()).toMatchObject({ provider: 'minio', endpoint: s3.url, secretKey: secret });
});

tap.test('login asks before it replaces keys, and drops the old token but not the passphrase', async () => {
  const old = `[default]\nendpoint = "${s3.url}"\naccess_key = "a"\nsecret_key = "b"\nsession_token = "c"\npassphrase = "d"\n`;
  const cli = await withConfig(old);
  expect([(await cli.run(LOGIN, { input: secret })).code, await cli.text()]).toEqual([2, old]);
  await cli.run([...LOGIN, '--yes'], { input: `${secret}\n` });
  const { secretKey, sessionToken, passphrase } = await cli.settings();
  expect([secretKey, sessionToken, passphrase]).toEqual([secret, undefined, 'd']);
});

tap.test("another server gets no request signed with the file's keys", async () => {
  const [cli, other] = [await withConfig(), await fixtures.s3Server()];
  await cli.run(['login'], { env: s3.env });
  expect((await cli.run(['ls', '--endpoint', other.url])).stderr).toInclude('for another host');
  expect(other.requests.count()).toEqual(0);
});

export default tap.start();
