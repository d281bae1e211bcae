import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { open, readdir, readFile, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ListMultipartUploadsCommand } from '@aws-sdk/client-s3';
import { SourceFile } from '../../ts/s3cli/transfer/source-file.js';
import { parseUploadState } from '../../ts/s3cli/transfer/upload-state.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const MIB = 1024 * 1024;
const BYTES = randomBytes(10 * MIB + 1);
/** A whole second, which every file system can restore exactly. */
const TIME = 1_700_000_000;

/** Three parts, sent one at a time. */
async function setUp() {
  const s3 = await fixtures.s3Server();
  const env = { ...s3.env, S3CLI_PART_SIZE: '5MiB', S3CLI_UPLOAD_CONCURRENCY: '1', S3CLI_KEY_FILE: 'key' };
  const cli = await createCli({ store: undefined, env });
  const path = join(cli.cwd, 'big.bin');
  await writeFile(join(cli.cwd, 'key'), randomBytes(32).toString('hex'));
  await writeFile(path, BYTES);
  await utimes(path, TIME, TIME);
  const folder = join(cli.home, '.s3cli', 'state', 'uploads');
  const states = async () => (await readdir(folder)).map((name) => join(folder, name));
  const uploads = async () =>
    (await s3.client.send(new ListMultipartUploadsCommand({ Bucket: s3.bucket }))).Uploads ?? [];

  /** Holds the request for the second part, and resolves once it has arrived. */
  function atSecondPart() {
    return new Promise((resolve) => {
      let seen = 0;
      const key = () => {
        if (++seen === 2) resolve();
        return seen === 2;
      };
      s3.faults.add({ operation: 'UploadPart', key, latency: Infinity });
    });
  }

  async function interrupt(args, io = {}) {
    const stop = new AbortController();
    atSecondPart().then(() => stop.abort());
    const { code, stderr } = await cli.run(args, { ...io, signal: stop.signal });
    expect([code, stderr]).toEqual([130, expect.stringContaining('same command again')]);
  }

  async function changeInPlace(position) {
    const file = await open(path, 'r+');
    await file.write(Buffer.from([BYTES[position] ^ 1]), 0, 1, position);
    await file.close();
    await utimes(path, TIME, TIME);
  }

  async function expectFinished(file, bytes, partsSent) {
    expect(s3.requests.count({ operation: 'UploadPart', status: 200 })).toEqual(partsSent);
    expect((await cli.run(['cat', file.id])).bytes.equals(bytes)).toBeTrue();
    expect([await uploads(), await states()]).toEqual([[], []]);
  }

  return { s3, cli, env, path, states, uploads, atSecondPart, interrupt, changeInPlace, expectFinished };
}

for (const flags of [[], ['--encrypt']]) {
  const args = ['push', 'big.bin', ...flags];

  tap.test(`${args.join(' ')} goes on after Ctrl+C under the same ID, without the first part`, async () => {
    const { s3, cli, uploads, interrupt, expectFinished } = await setUp();
    await interrupt(args);
    const [{ Key }] = await uploads();
    s3.requests.clear();
    const [file] = await cli.json(...args);
    expect([file.key, Key, s3.requests.count('CreateMultipartUpload')]).toEqual([Key, `uploads/${file.id}.bin`, 0]);
    await expectFinished(file, BYTES, 2);
  });

  tap.test(`${args.join(' ')} starts afresh for other bytes of the same size and time`, async () => {
    const { s3, cli, path, states, interrupt, changeInPlace, expectFinished } = await setUp();
    await interrupt(args);
    const { header } = JSON.parse(await readFile((await states())[0], 'utf8'));
    await changeInPlace(7);
    const [file] = await cli.json(...args);
    expect(s3.requests.count('AbortMultipartUpload')).toEqual(1);
    await expectFinished(file, await readFile(path), 4);
    if (!flags.length) return;
    const stored = Buffer.from(await (await s3.store.get(file.key, { range: { start: 0, end: 95 } })).bytes());
    expect([header.length, stored.toString('base64') === header]).toEqual([128, false]);
  });
}

tap.test('an upload from stdin goes on after the network failed, and sends only what is missing', async () => {
  const { s3, cli, expectFinished } = await setUp();
  const args = ['push', '-', '--key', 'piped', '--json'];
  s3.faults.add({ operation: 'UploadPart', after: 2, reset: 'before' });
  expect((await cli.run(args, { input: BYTES })).code).toEqual(1);
  s3.faults.clear();
  s3.requests.clear();
  const [file] = JSON.parse((await cli.run(args, { input: BYTES })).stdout);
  await expectFinished(file, BYTES, 1);
});

tap.test('a running upload is left alone by a second push, and goes on once it is killed', async () => {
  const { s3, cli, env, uploads, atSecondPart, expectFinished } = await setUp();
  const held = atSecondPart();
  const command = fileURLToPath(new URL('../../s3cli.js', import.meta.url));
  const child = spawn(process.execPath, [command, 'push', 'big.bin'], {
    cwd: cli.cwd,
    env: { ...env, HOME: cli.home, USERPROFILE: cli.home, SystemRoot: process.env.SystemRoot },
  });
  const exit = once(child, 'exit');
  await Promise.race([held, exit]);
  const [{ Key }] = await uploads();
  const [other] = await cli.json('push', 'big.bin');
  child.kill('SIGKILL');
  await exit;
  s3.requests.clear();
  const [file] = await cli.json('push', 'big.bin');
  expect([file.key, other.key === Key]).toEqual([Key, false]);
  await expectFinished(file, BYTES, 2);
});

tap.test('a file that changes during its upload is an error, and nothing of it stays', async () => {
  const { s3, cli, states, uploads, atSecondPart, path } = await setUp();
  await writeFile(path, Buffer.concat([BYTES, BYTES]));
  const held = atSecondPart();
  const pushing = cli.run(['push', 'big.bin', '--json']);
  await held;
  await writeFile(path, 'more', { flag: 'a' });
  s3.faults.clear();
  const { code, stderr } = await pushing;
  expect([code, JSON.parse(stderr).error.code]).toEqual([1, 'FileChanged']);
  expect([(await s3.store.list()).objects, await uploads(), await states()]).toEqual([[], [], []]);
});

tap.test('a change that keeps size and time is found, and never reaches the cipher', async () => {
  const { path, changeInPlace } = await setUp();
  const file = await SourceFile.open(path);
  const [byChecksum, byHash] = [await file.surveyByChecksum(), await file.surveyByHash()];
  await changeInPlace(5 * MIB);
  let given = 0;
  const drain = async (survey) => {
    given = 0;
    for await (const chunk of survey.read()) given += chunk.length;
  };
  await expect(drain(byChecksum)).rejects.toThrow('changed');
  await expect(drain(byHash)).rejects.toThrow('changed');
  await file.handle.close();
  expect(given).toBeLessThanOrEqual(5 * MIB);
});

tap.test('any push aborts an upload that was left for over a week, and no younger one', async () => {
  const { cli, states, uploads, interrupt } = await setUp();
  await interrupt(['push', 'big.bin']);
  for (const [days, left] of [
    [6, 1],
    [8, 0],
  ]) {
    const then = new Date(Date.now() - days * 86_400_000);
    await utimes((await states())[0], then, then);
    await cli.push('small.txt', 'x');
    expect([(await uploads()).length, (await states()).length]).toEqual([left, left]);
  }
});

tap.test('state of a newer version is refused and kept; damaged state is replaced', async () => {
  const { cli, states, interrupt } = await setUp();
  await interrupt(['push', 'big.bin']);
  const [state] = await states();
  await writeFile(state, '{"version":2}');
  expect([(await cli.run(['push', 'big.bin'])).stderr.includes('A newer s3cli'), await states()]).toEqual([
    true,
    [state],
  ]);
  await writeFile(state, '{"vers');
  await cli.json('push', 'big.bin');
  expect(await states()).toEqual([]);
});

tap.test('state of version 1 still opens', async () => {
  const text = await readFile(new URL('../formats/upload-state/version-1.json', import.meta.url), 'utf8');
  expect(parseUploadState(text, 'sample')).toMatchObject({
    key: 'uploads/7k3mq9x2c4ht.mp4',
    fingerprint: 'crc32:cbf43926',
  });
});

export default tap.start();
