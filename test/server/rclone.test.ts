import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { MiB, openServer } from './open-server.js';
import { credentials } from './sign.js';

const command = process.env.RCLONE ?? 'rclone';
const NAMES = ['plain', 'a b+c', '100% & #1', "it's (1)=[2];", 'größe/😀', 'deep/er/still', '%2F', '~$@,'];

tap.test('rclone makes, fills, syncs, checks and purges a bucket', async (tools) => {
  tools.timeout(180_000);
  const home = mkdtempSync(join(tmpdir(), 'rclone-'));
  onScopeEnd(() => rmSync(home, { recursive: true, force: true }));
  const { PATH, SYSTEMROOT } = process.env;
  const config = join(home, 'rclone.conf');
  const env = {
    PATH,
    SYSTEMROOT,
    HOME: home,
    USERPROFILE: home,
    RCLONE_CONFIG: config,
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  const rclone = (...args: string[]) => promisify(execFile)(command, args, { env, cwd: home });
  const version = await rclone('version').catch(() => undefined);
  tools.skipIf(!version?.stdout.startsWith('rclone v'), `${command} is not a working rclone; set RCLONE to one`);

  const { url, server, s3 } = await openServer();
  const keys = `access_key_id = ${credentials.accessKeyId}\nsecret_access_key = ${credentials.secretAccessKey}`;
  writeFileSync(config, `[remote]\ntype = s3\nprovider = Other\nendpoint = ${url}\n${keys}\n`);
  const write = (name: string, data: string | Buffer) => {
    mkdirSync(dirname(join(home, 'here', name)), { recursive: true });
    writeFileSync(join(home, 'here', name), data);
  };
  const stored = async () => (await s3.listObjectsV2({ Bucket: 'made' })).Contents?.map(({ Key }) => Key).sort();
  for (const name of NAMES) write(name, name);

  await rclone('mkdir', 'remote:made');
  await rclone('copy', 'here', 'remote:made');
  expect(await stored()).toEqual(NAMES.toSorted());

  const large = randomBytes(11 * MiB);
  write('large', large);
  write('a b+c', 'changed since');
  rmSync(join(home, 'here', 'plain'));
  // By default only a file of 200 MiB goes in parts.
  await rclone('sync', 'here', 'remote:made', '--s3-upload-cutoff', '5M');
  expect(server.requests.count('UploadPart')).toEqual(3);
  expect(await stored()).toEqual([...NAMES.slice(1), 'large'].sort());
  await rclone('check', 'here', 'remote:made');

  await rclone('moveto', 'remote:made/100% & #1', 'remote:made/moved +1');
  await rclone('copy', 'remote:made', 'back');
  expect(readFileSync(join(home, 'back', 'large')).equals(large)).toBeTrue();
  expect(readFileSync(join(home, 'back', 'a b+c'), 'utf8')).toEqual('changed since');
  expect(readFileSync(join(home, 'back', 'moved +1'), 'utf8')).toEqual('100% & #1');

  await rclone('purge', 'remote:made');
  expect((await s3.listBuckets()).Buckets?.map(({ Name }) => Name)).toEqual(['bucket']);
  expect(server.requests.list().filter(({ status }) => status >= 500)).toEqual([]);
});

export default tap.start();
