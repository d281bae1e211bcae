import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { CompleteMultipartUploadCommand, CreateMultipartUploadCommand, UploadPartCommand } from '@aws-sdk/client-s3';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { createCli } from './harness.js';

const MIB = 1024 * 1024;
const BYTES = randomBytes(10 * MIB + 9);
const s3 = await fixtures.s3Server();

/** The command behind a proxy, which lets `tamper` change each answer about the key `a`. */
async function connect() {
  await s3.reset();
  const link = { tamper: (_answer) => {} };
  const proxy = createServer((incoming, outgoing) => {
    const { method, headers, url } = incoming;
    const forward = request(new URL(url, s3.url), { method, headers }, async (answer) => {
      const body = Buffer.concat(await answer.toArray());
      if (/\/a(\?|$)/.test(url) && method !== 'PUT') await link.tamper({ headers: answer.headers, body });
      outgoing.writeHead(answer.statusCode, answer.headers).end(body);
    });
    incoming.pipe(forward);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onScopeEnd(() => proxy.close().closeAllConnections());
  const env = { ...s3.env, S3CLI_ENDPOINT: `http://127.0.0.1:${proxy.address().port}`, S3CLI_PART_SIZE: '5MiB' };
  return Object.assign(link, await createCli({ store: undefined, env }));
}

async function putInParts(...sizes) {
  const address = { Bucket: s3.bucket, Key: 'a' };
  const { UploadId } = await s3.client.send(new CreateMultipartUploadCommand(address));
  const Parts = [];
  let at = 0;
  for (const size of sizes) {
    const part = { ...address, UploadId, PartNumber: Parts.length + 1, Body: BYTES.subarray(at, at + size) };
    Parts.push({ PartNumber: part.PartNumber, ETag: (await s3.client.send(new UploadPartCommand(part))).ETag });
    at += size;
  }
  await s3.client.send(new CompleteMultipartUploadCommand({ ...address, UploadId, MultipartUpload: { Parts } }));
}

function flipLastByte({ headers, body }) {
  const [, end, size] = /-(\d+)\/(\d+)/.exec(headers['content-range']) ?? [0, 0, 1];
  if (body.length > 0 && Number(end) === size - 1) body[body.length - 1] ^= 1;
}

for (const [what, verified, store] of [
  ['a small pushed file', 'checksum', (cli) => cli.push('a', 'content', '-k', 'a')],
  ['a large pushed file', 'checksum', (cli) => cli.push('a', BYTES, '-k', 'a')],
  ['a large stream', 'checksum', (cli) => cli.run(['push', '-', '-k', 'a'], { input: BYTES })],
  ["another tool's object", 'etag', () => s3.store.put('a', 'content')],
  ["another tool's equal parts", 'etag', () => putInParts(5 * MIB, 5 * MIB, 9)],
  ["another tool's unequal parts", 'etag', () => putInParts(5 * MIB + 2, 5 * MIB, 7)],
]) {
  tap.test(`one wrong bit in ${what} is found by the ${verified}, and no file appears`, async () => {
    const cli = await connect();
    await store(cli);
    cli.tamper = flipLastByte;
    const { code, stderr } = await cli.run(['pull', 'a', '--json']);
    expect([code, JSON.parse(stderr).error.code, await readdir(cli.cwd)]).toEqual([1, 'ChecksumMismatch', []]);
    cli.tamper = () => {};
    const [file] = await cli.json('pull', 'a');
    expect(file.verified).toEqual(verified);
    expect((await readFile(file.path)).equals(file.size > 7 ? BYTES : Buffer.from('content'))).toBeTrue();
  });
}

tap.test('cat holds damaged bytes back, and --no-verify takes them', async () => {
  const cli = await connect();
  await cli.push('a', 'abc', '-k', 'a');
  cli.tamper = flipLastByte;
  expect(await cli.run(['cat', 'a'])).toMatchObject({ code: 1, stdout: '' });
  expect(await cli.run(['cat', 'a', '--no-verify'])).toMatchObject({ code: 0, stdout: 'abb' });
});

for (const [what, changes] of [
  ['is opaque', { etag: '"0x8DC1"' }],
  ['comes from KMS', { etag: `"${'0'.repeat(32)}"`, 'x-amz-server-side-encryption': 'aws:kms' }],
  [
    "comes from a customer's key",
    { etag: `"${'0'.repeat(32)}"`, 'x-amz-server-side-encryption-customer-algorithm': 'AES256' },
  ],
  ['comes from a directory bucket', { etag: `"${'0'.repeat(32)}"`, 'x-amz-storage-class': 'EXPRESS_ONEZONE' }],
  ['counts parts that the service does not tell', { etag: `"${'0'.repeat(32)}-1"` }],
]) {
  tap.test(`an etag that ${what} raises no alarm`, async () => {
    const cli = await connect();
    await s3.store.put('a', 'content');
    cli.tamper = ({ headers }) => {
      if (headers['content-length'] !== '7') return;
      Object.assign(headers, changes);
    };
    // The server would refuse the made-up etag as a condition.
    const fault = s3.faults.add({ operation: 'HeadObject', key: 'a', after: 1, error: 'NotImplemented' });
    const pulled = await cli.json('pull', 'a').finally(() => fault.remove());
    expect(pulled).toMatchObject([{ verified: 'size' }]);
  });
}

tap.test('a large object comes in ranges, and one that is replaced meanwhile is never mixed', async () => {
  const cli = await connect();
  await putInParts(5 * MIB, 5 * MIB, 9);
  s3.requests.clear();
  await cli.json('pull', 'a', '-o', 'first');
  expect(s3.requests.count({ operation: 'GetObject', key: 'a', status: 206 })).toEqual(3);
  cli.tamper = async ({ headers }) => {
    if (
      headers['content-range']?.startsWith('bytes 0-') &&
      headers['content-length'] &&
      !headers['x-amz-mp-parts-count']
    ) {
      await s3.store.put('a', Buffer.from(BYTES).reverse());
    }
  };
  const { stderr } = await cli.run(['pull', 'a', '--json']);
  expect([JSON.parse(stderr).error.code, await readdir(cli.cwd)]).toEqual(['ObjectChanged', ['first']]);
});

tap.test('a download that keeps ending early is an error, never a short file', async () => {
  const cli = await createCli({ store: undefined, env: s3.env });
  await s3.store.put('short', BYTES.subarray(0, MIB));
  s3.faults.add({ operation: 'GetObject', key: 'short', truncate: true });
  expect([(await cli.run(['pull', 'short'])).code, await readdir(cli.cwd)]).toEqual([1, []]);
});

tap.test('a small or empty file is one request each way, and bucket/key names it', async () => {
  const cli = await createCli({ store: undefined, env: s3.env });
  for (const [key, content] of [
    ['tiny', 'x'],
    ['empty', ''],
  ]) {
    await cli.push(key, content, '-k', key);
    await cli.json('pull', `${s3.bucket}/${key}`, '-o', `out/${key}.txt`);
    expect(await readFile(join(cli.cwd, 'out', `${key}.txt`), 'utf8')).toEqual(content);
    expect(['PutObject', 'GetObject'].map((operation) => s3.requests.count({ operation, key }))).toEqual([1, 1]);
  }
});

export default tap.start();
