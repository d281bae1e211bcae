import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { beside, conformance } from './start-command.js';

tap.test('with no target, the three built-in providers pass, and each has its timings', async () => {
  const { code, stdout, stderr, failed, lastLine } = await conformance([]);
  expect({ code, stderr, failed }).toEqual({ code: 0, stderr: '', failed: [] });
  expect(stdout).toMatch(/^Cases passed +memory +fs +s3$/m);
  for (const group of ['write', 'read', 'stat', 'delete', 'list', 'copy', 'keys']) {
    expect(stdout).toMatch(new RegExp(`^ {2}${group}( +✓ +\\d+/\\d+( +\\d+ skipped)?){3}$`, 'm'));
  }
  for (const operation of ['put 4 KiB', 'get 4 KiB', 'head', 'list 100 keys', 'copy 4 KiB', 'delete']) {
    expect(stdout).toMatch(new RegExp(`^ {2}${operation}( +[\\d.,]+ +[\\d.,]+ +[\\d.,]+ ops/s){3}$`, 'm'));
  }
  expect(stdout).toMatch(/^ {2}- memory.*: does not declare presign \(/m);
  expect(lastLine).toMatch(/^\d+ passed, 0 failed, \d+ skipped$/);
});

tap.test('a TypeScript module with one bug fails the cases that meet it, and the report says how', async () => {
  const { code, stdout, failed } = await conformance([beside('lossy-provider.ts'), '--only', 'list']);
  expect([code, failed]).toEqual([1, ['list.dot-files']]);
  expect(stdout).toInclude(
    [
      '    rule      Keys that start with a dot are listed.',
      '    checked   the keys listed with {}',
      "    expected  [ '.a', '.b/c', 'd/.e' ]",
      "    actual    [ '.b/c' ]",
    ].join('\n'),
  );
});

for (const type of ['module', 'commonjs']) {
  tap.test(`a correct provider passes in a ${type} project that has not installed the package`, async () => {
    const cwd = await fixtures.tempDir();
    const source = await readFile(beside('minimal-provider.ts'), 'utf8');
    await writeFile(join(cwd, 'package.json'), JSON.stringify({ type }));
    await writeFile(join(cwd, 'mine.ts'), source.replace('../../ts/storage/index.js', 'tstest-kit/storage'));
    const { stdout, lastLine } = await conformance(['mine.ts', '--only', 'read'], { cwd });
    expect(stdout).toMatch(/^Cases passed +mine\.ts$/m);
    expect(lastLine).toMatch(/^\d+ passed, 0 failed/);
  });
}

tap.test('a folder is left as it was found', async () => {
  const cwd = await fixtures.tempDir();
  await writeFile(join(cwd, 'precious'), '');
  expect((await conformance(['file:.', '--only', 'write,keys'], { cwd })).code).toEqual(0);
  expect((await readdir(cwd)).filter((name) => !name.startsWith('.'))).toEqual(['precious']);
});

tap.test('a target that cannot be used gives one error and shows no secret', async () => {
  const s3 = await fixtures.s3Server();
  const stopped = await fixtures.s3Server();
  await stopped.server.stop();
  for (const [target, exitCode, cause] of [
    [`s3://other?endpoint=${s3.url}`, 1, 'NoSuchBucket'],
    [`s3://other?endpoint=${stopped.url}`, 1, 'Unavailable'],
    [`s3://me:hunter2@other?endpoint=${s3.url}`, 2, 'Keys do not belong in a URL'],
    ['./missing.ts', 2, 'There is no file'],
    [beside('faulty-providers.ts'), 2, 'must export a function createProvider'],
  ]) {
    const { code, stdout, lastLine } = await conformance([target], { env: s3.env });
    expect([code, stdout.match(/✗/g).length]).toEqual([exitCode, 1]);
    expect(stdout).toInclude(cause);
    expect(stdout).not.toInclude('hunter2');
    expect(lastLine).toMatch(/^0 passed, 1 failed, \d+ skipped$/);
  }
});

tap.test('against s3rver, the report names where it differs from S3', async (tools) => {
  const folder = await fixtures.tempDir();
  // s3rver encrypts its paging cursors with DES.
  const server = spawn(process.execPath, ['--openssl-legacy-provider', beside('start-s3rver.mjs'), folder], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const exited = once(server, 'exit');
  tools.defer(() => {
    server.kill();
    return exited;
  });
  const [port] = await once(server.stdout, 'data');
  const env = { AWS_ACCESS_KEY_ID: 'S3RVER', AWS_SECRET_ACCESS_KEY: 'S3RVER' };
  const differing = ['write.if-none-match', 'read.range-suffix', 'list.order-across-folders', 'keys.dot-segments'];
  const alike = ['write.binary', 'read.range', 'copy.bytes'];
  const target = `s3://bucket?endpoint=http://127.0.0.1:${Number(port)}`;
  const { code, stdout, failed } = await conformance([target, '--only', [...differing, ...alike].join()], { env });
  expect(code).toEqual(1);
  expect(failed).toContainAll(differing);
  for (const id of alike) expect(failed).not.toContain(id);
  expect(stdout).toMatch(/write\.if-none-match\n.*\n.*\n +expected +the error PreconditionFailed\n +actual +success\n/);
});

export default tap.start();
