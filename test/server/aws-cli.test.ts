import { execFile } from 'node:child_process';
import { hash, randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { MiB, openServer } from './open-server.js';
import { credentials } from './sign.js';

const command = process.env.AWS_CLI ?? '/usr/bin/aws';

function digestsOf(folder: string) {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  return files
    .filter((file) => statSync(join(folder, file)).isFile())
    .map((file) => [file, hash('sha256', readFileSync(join(folder, file)))]);
}

tap.test('the aws command moves a real folder and a multipart file there and back, byte for byte', async (tools) => {
  tools.timeout(180_000);
  const home = mkdtempSync(join(tmpdir(), 'aws-cli-'));
  onScopeEnd(() => rmSync(home, { recursive: true, force: true }));
  const env = {
    PATH: process.env.PATH,
    SYSTEMROOT: process.env.SYSTEMROOT,
    HOME: home,
    USERPROFILE: home,
    AWS_CONFIG_FILE: join(home, 'config'),
    AWS_SHARED_CREDENTIALS_FILE: join(home, 'credentials'),
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ACCESS_KEY_ID: credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
    AWS_DEFAULT_REGION: 'us-east-1',
  };
  const run = (...args: string[]) => promisify(execFile)(command, args, { env, cwd: home });
  const version = await run('--version').catch(() => undefined);
  tools.skipIf(!version?.stdout.startsWith('aws-cli/'), `${command} is not a working aws command; set AWS_CLI to one`);

  const { url, server } = await openServer();
  const s3 = (...args: string[]) => run('--endpoint-url', url, 's3', ...args, '--only-show-errors');
  const folder = dirname(createRequire(import.meta.url).resolve('@types/node/package.json'));
  const large = randomBytes(17 * MiB + 1);
  writeFileSync(join(home, 'large'), large);

  await s3('sync', folder, 's3://bucket/types');
  await s3('cp', 'large', 's3://bucket/a large+file');
  await s3('sync', 's3://bucket/types', 'back');
  await s3('cp', 's3://bucket/a large+file', 'large-back');
  const expected = digestsOf(folder);
  expect(expected.length).toBeGreaterThan(10);
  expect(digestsOf(join(home, 'back'))).toEqual(expected);
  expect(readFileSync(join(home, 'large-back')).equals(large)).toBeTrue();
  const link = await run('--endpoint-url', url, 's3', 'presign', 's3://bucket/a large+file');
  expect(large.equals(Buffer.from(await (await fetch(link.stdout.trim())).arrayBuffer()))).toBeTrue();
  expect(server.requests.count('UploadPart')).toBeGreaterThanOrEqual(3);
  expect(server.requests.list().filter((request) => request.error)).toEqual([]);
});

export default tap.start();
