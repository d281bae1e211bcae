import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFile, mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { PassThrough } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { openStore } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { ask, openUpload } from '../server/operator/support.js';
import { createCli } from './harness.js';

process.env.AWS_EC2_METADATA_DISABLED = 'true';

async function serve(cli, args) {
  const [stdout, stop] = [new PassThrough(), new AbortController()];
  let printed = '';
  stdout.on('data', (chunk) => (printed += chunk));
  const ended = cli.run(['serve', '--port', '0', ...args], { stdout, signal: stop.signal });
  onScopeEnd(() => stop.abort());
  await Promise.race([once(stdout, 'data'), ended.then(({ stderr }) => Promise.reject(new Error(stderr)))]);
  const end = async () => {
    stop.abort();
    return { ...(await ended), stdout: printed };
  };
  return { url: /http:[^\s"]+/.exec(printed)[0], end };
}

async function keysOf(cli) {
  const text = await readFile(join(cli.home, '.s3cli', 'server-keys'), 'utf8');
  return { accessKeyId: /key_id = (.*)/.exec(text)[1], secretAccessKey: /access_key = (.*)/.exec(text)[1] };
}

async function client(cli, endpoint, bucket) {
  const store = await openStore({
    provider: 's3',
    endpoint,
    bucket,
    region: 'us-east-1',
    credentials: await keysOf(cli),
  });
  onScopeEnd(() => store.close());
  return store;
}

tap.test('serve demands generated keys, keeps them and the data, and never prints the secret', async () => {
  const cli = await createCli();
  const first = await serve(cli, ['--dir', 'data', '--bucket', 'one', '--bucket', 'two', '--verbose']);
  const keys = await keysOf(cli);
  expect((await ask(`${first.url}/one`)).status).toEqual(403);
  await (await client(cli, first.url, 'one')).put('k', 'hello');
  const { code, stdout, stderr } = await first.end();
  expect(code).toEqual(0);
  expect(stderr).toContain(`kept with its secret in ${join(cli.home, '.s3cli', 'server-keys')}`);
  expect(stdout + stderr).not.toContain(keys.secretAccessKey);
  if (process.platform !== 'win32')
    expect((await stat(join(cli.home, '.s3cli/server-keys'))).mode & 0o777).toEqual(0o600);

  const second = await serve(cli, ['--dir', 'data']);
  expect(await keysOf(cli)).toEqual(keys);
  expect((await (await client(cli, second.url, 'one')).head('k')).size).toEqual(5);
  await second.end();
});

tap.test('the sample config serves, with its data and logs beside it', async () => {
  const cli = await createCli();
  await copyFile(new URL('../../examples/server/server.yaml', import.meta.url), join(cli.root, 'server.yaml'));
  const { url, end } = await serve(cli, ['--config', '../server.yaml']);
  await (await client(cli, url, 'uploads')).put('k', 'hello');
  const { stdout, stderr } = await end();
  const messages = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).msg);
  expect([messages, stderr]).toEqual([['S3 server listening', 'Using generated keys', 'S3 server draining'], '']);
  expect(await readFile(join(cli.root, 'logs', 'access.log'), 'utf8')).toContain('REST.PUT.OBJECT k ');
  expect((await stat(join(cli.root, 'data'))).isDirectory()).toEqual(true);
});

for (const [args, message] of [
  ['--port x', 'whole number'],
  ['--memory --dir d', 'cannot be used with'],
  ['--path d', 'Use --dir'],
  ['--config gone.yaml', 'there is no such file'],
  ['--memory --port 0 --bucket UP', 'not a valid bucket name'],
]) {
  tap.test(`"serve ${args}" exits with 2`, async () => {
    const { code, stderr } = await (await createCli()).run(['serve', ...args.split(' ')]);
    expect(stderr).toContain(message);
    expect(code).toEqual(2);
  });
}

tap.test('a keys file that is newer or damaged is refused and left as it is', async () => {
  const cli = await createCli();
  await mkdir(join(cli.home, '.s3cli'), { recursive: true });
  const path = join(cli.home, '.s3cli', 'server-keys');
  for (const [text, message] of [
    ['s3cli_keys_version = 2', 'A newer s3cli'],
    ['', 'is damaged'],
  ]) {
    await writeFile(path, text);
    expect((await cli.run(['serve', '--memory', '--port', '0'])).stderr).toContain(message);
    expect(await readFile(path, 'utf8')).toEqual(text);
  }
});

// Windows ends a process that is sent either signal.
for (const signal of process.platform === 'win32' ? [] : ['SIGTERM', 'SIGINT']) {
  tap.test(`${signal} lets an upload finish, and the built command exits with 0`, async () => {
    const args = [fileURLToPath(new URL('../../s3cli.js', import.meta.url)), 'serve', '--memory', '--port', '0'];
    const child = spawn(process.execPath, [...args, '--no-auth', '--json', '--bucket', 'bucket'], { env: {} });
    onScopeEnd(() => child.kill('SIGKILL'));
    const exit = once(child, 'exit');
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    const upload = await openUpload(`${JSON.parse((await lines.next()).value).url}/bucket/k`);
    child.kill(signal);
    expect((await lines.next()).value).toContain('draining');
    upload.outgoing.end('hi');
    expect([(await upload.answer).status, await exit]).toEqual([200, [0, null]]);
  });
}

export default tap.start();
