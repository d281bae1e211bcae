import { RequestLog } from '../../../ts/server/testing/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { MiB, openServer, reply } from '../open-server.js';
import { credentials } from '../sign.js';

tap.test('the log has the bytes that each request moved', async () => {
  const { server, send } = await openServer();
  await send('PUT', '/bucket/k', { body: Buffer.alloc(MiB) });
  await send('GET', '/bucket/k');
  await send('GET', '/bucket/k', { headers: { range: 'bytes=0-9' } });
  await send('HEAD', '/bucket/k');
  await send('HEAD', '/bucket/missing');
  expect(server.requests.list()).toMatchObject([
    { operation: 'PutObject', bytesIn: MiB, bytesOut: 0 },
    { operation: 'GetObject', bytesIn: 0, bytesOut: MiB },
    { status: 206, range: 'bytes=0-9', bytesOut: 10 },
    { operation: 'HeadObject', bytesOut: 0 },
    { error: 'NoSuchKey', bytesOut: 0 },
  ]);
  expect(server.requests.totals({ key: 'k' })).toMatchObject({ count: 4, bytesIn: MiB, bytesOut: MiB + 10 });
  expect(server.requests.totals({ method: 'GET' })).toMatchObject({ count: 2, bytesIn: 0, bytesOut: MiB + 10 });
  expect(server.requests.count({ operation: ['PutObject', 'HeadObject'], status: 200 })).toEqual(2);
  server.requests.clear();
  expect([server.requests.count(), server.requests.list()]).toEqual([0, []]);
});

tap.test('a body that waits for 100 Continue counts only if it is sent', async () => {
  const { server, begin } = await openServer();
  for (const path of ['/bucket/k', '/missing/k']) {
    const unsignedHeaders = { expect: '100-continue', 'content-length': '5' };
    const { outgoing, response } = begin('PUT', path, { body: 'hello', unsignedHeaders });
    outgoing.on('continue', () => outgoing.end('hello'));
    await reply(await response);
    outgoing.destroy();
  }
  expect(server.requests.list()).toMatchObject([
    { status: 200, bytesIn: 5 },
    { status: 404, bytesIn: 0 },
  ]);
});

tap.test('no signature, token or key reaches the log', async () => {
  const { server, send } = await openServer();
  await send('GET', '/bucket/k?X-Amz-Signature=SECRET', { headers: { 'x-amz-security-token': 'SECRET' } });
  await send('PUT', '/bucket/k', { headers: { 'x-amz-server-side-encryption-customer-key': 'SECRET' } });
  const logged = JSON.stringify(server.requests.list());
  expect(server.requests.count()).toEqual(2);
  for (const secret of ['SECRET', 'Signature=', credentials.secretAccessKey]) expect(logged).not.toContain(secret);
});

tap.test('the log keeps the last 10,000 requests, and a count is exact or refused', async () => {
  const log = new RequestLog(new Map());
  for (let time = 0; time < 10_003; time++) {
    const status = time < 2 ? 503 : 200;
    RequestLog.record(log, { time, method: 'GET', key: 'k', status, bytesIn: 1, bytesOut: 2, duration: 3 });
  }
  const kept = log.list();
  expect([log.dropped, kept.length, kept[0].time, kept.at(-1)?.time]).toEqual([3, 10_000, 3, 10_002]);
  expect(log.totals()).toEqual({ count: 10_003, bytesIn: 10_003, bytesOut: 20_006, duration: 30_009 });
  expect([log.count({ status: 503 }), log.list({ status: 503 })]).toEqual([2, []]);
  expect(() => log.count({ key: 'k' })).toThrow(/only the last 10000 of 10003/);
});

tap.test('a mistyped filter is an error, not a count of none', async () => {
  const { requests } = (await openServer()).server;
  expect(() => requests.count('Put')).toThrow(/not an S3 operation/);
  expect(() => requests.list({ Key: 'k' })).toThrow(/no field "Key"/);
  expect(() => requests.count({ status: '503' })).toThrow(/as a number/);
  expect(() => requests.count({ method: 'get' })).toThrow(/capitals/);
  expect(() => requests.count({ error: 'Slow' })).toThrow(/no S3 error/);
});

export default tap.start();
