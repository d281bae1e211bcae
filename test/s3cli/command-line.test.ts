import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const BIN = fileURLToPath(new URL('../../s3cli.cjs', import.meta.url));

tap.test('with no settings, files are plain files in the home folder', async () => {
  const cli = await createCli({ store: undefined });
  expect(await cli.json('ls')).toEqual([]);
  const { key } = await cli.push('a.txt', 'hello');
  expect(await readFile(join(cli.home, '.s3cli/storage/default', key), 'utf8')).toEqual('hello');
});

tap.test('a flag wins over its variable, before or after the command', async () => {
  const cli = await createCli({ store: undefined, env: { S3CLI_PATH: 'from-env', S3CLI_BUCKET: ' ' } });
  const used = async (...args) => (await cli.run([...args, '-v'])).stderr.split('\n')[0];
  expect(await used('ls')).toEqual(`Using the folder ${join(cli.cwd, 'from-env')}`);
  expect(await used('--path', 'a', 'ls')).toEqual(`Using the folder ${join(cli.cwd, 'a')}`);
  expect(await used('ls', '--path', '~/b', '--bucket', 'c')).toEqual(`Using the folder ${join(cli.home, 'b', 'c')}`);
});

for (const [env, message] of [
  [{ S3CLI_PROVIDER: 'floppy' }, 'Unknown provider'],
  [{ S3CLI_PROVIDER: 's3' }, 'No bucket is set'],
  [{ S3CLI_PROVIDER: 'minio', S3CLI_BUCKET: 'b' }, 'needs an endpoint'],
  [{ S3CLI_PROVIDER: 'local', S3CLI_BUCKET: '..' }, 'cannot be a path'],
  [{ S3CLI_BUCKET: 'b', S3CLI_SECRET_KEY: 'hunter2' }, 'S3CLI_ACCESS_KEY is not set'],
  [{ S3CLI_BUCKET: 'b', S3CLI_ENDPOINT: 'http://me:hunter2@127.0.0.1' }, 'must not hold keys'],
  [{ S3CLI_BUCKET: 'b', S3CLI_ENDPOINT: 'ftp://127.0.0.1' }, 'http or https URL'],
  [{ S3CLI_PROFILE: 'dev' }, 'Unknown profile'],
]) {
  tap.test(`bad settings exit with 2, say "${message}" and show no secret`, async () => {
    const { code, stderr } = await (await createCli({ store: undefined, env })).run(['ls', '-v']);
    expect(code).toEqual(2);
    expect(stderr).toInclude(message);
    expect(stderr).not.toInclude('hunter2');
  });
}

tap.test('an error has its subject and a Help line, or the same as JSON, and stdout stays empty', async () => {
  const cli = await createCli();
  const help = 'No file has this ID or key; "s3cli ls" shows what is stored';
  expect(await cli.run(['cat', 'abc123'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: `Error: Object not found\n  ├─ ID: abc123\n  └─ Help: ${help}\n`,
  });
  expect(JSON.parse((await cli.run(['--json', 'cat', 'abc123'])).stderr)).toEqual({
    error: { code: 'NotFound', message: 'Object not found', details: { id: 'abc123' }, help },
  });
});

for (const args of [
  ['psuh'],
  ['push'],
  ['ls', '--limit', '0'],
  ['ls', '--sort', 'age'],
  ['ls', '--color', 'red'],
  [],
]) {
  tap.test(`"s3cli ${args.join(' ')} --json" is wrong usage, reported as JSON`, async () => {
    const { code, stdout, stderr } = await (await createCli()).run([...args, '--json']);
    expect([code, stdout, JSON.parse(stderr).error.code]).toEqual([2, '', 'InvalidInput']);
  });
}

tap.test('help goes to stdout and has examples', async () => {
  const cli = await createCli();
  for (const args of [[], ['push'], ['pull'], ['ls'], ['cat'], ['rm']]) {
    const { code, stdout } = await cli.run([...args, '--help']);
    expect([code, stdout.includes('Examples:')]).toEqual([0, true]);
  }
});

tap.test("--version prints the package's version", async () => {
  const { version } = JSON.parse(await readFile(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(await (await createCli()).run(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
});

tap.test('the built command exits quietly when its reader leaves', async () => {
  const cli = await createCli({ store: undefined });
  await cli.push('big', Buffer.alloc(8_000_000), '--key', 'big', '--path', 'store');
  const child = spawn(process.execPath, [BIN, 'cat', 'big', '--path', 'store'], { cwd: cli.cwd, env: {} });
  child.stdout.once('data', () => child.stdout.destroy());
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  expect([code, stderr]).toEqual([0, '']);
});

export default tap.start();
