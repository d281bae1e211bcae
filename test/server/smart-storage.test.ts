import { once } from 'node:events';
import { connect } from 'node:net';
import { SmartStorage } from '../../ts/server/index.js';
import { RequestLog } from '../../ts/server/testing/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { Bucket, openServer, outcome } from './open-server.js';
import { credentials } from './sign.js';

tap.test('the descriptor has the loopback address, the chosen port and the first credential', async () => {
  const { server, port } = await openServer();
  expect(await server.getStorageDescriptor()).toEqual({
    endpoint: '127.0.0.1',
    port,
    useSsl: false,
    accessKey: 'tester',
    accessSecret: 'a secret',
    region: 'us-east-1',
    url: `http://127.0.0.1:${port}`,
  });
});

tap.test('stop() does not wait for idle or stalled connections, and frees the port', async () => {
  const { server, put, port } = await openServer();
  const stalled = connect(port, '127.0.0.1').on('error', () => {});
  await once(stalled, 'connect');
  stalled.write('PUT /bucket/k HTTP/1.1\r\n');
  await put('k');
  await expect(openServer({ server: { port } })).rejects.toThrow(/the port is in use/);
  await server.stop();
  stalled.destroy();
  expect(await (await openServer({ server: { port } })).keys()).toEqual([]);
});

tap.test('a configuration that is wrong, or asks for what is not there, is refused by name', async () => {
  const storage = { inMemory: true };
  const cases: [object, RegExp][] = [
    [{}, /storage\.inMemory must be true/],
    [{ storage: { directory: 'data' } }, /storage\.directory asks for storage on disk/],
    [{ storage, cluster: { enabled: true } }, /cluster asks for a cluster/],
    [{ storage, server: { ssl: { enabled: true } } }, /server\.ssl asks for TLS/],
    [{ storage, server: { prot: 1 } }, /server\.prot is not a setting/],
    [{ storage, server: { port: '80' } }, /server\.port must be a whole number/],
    [{ storage, auth: { enabled: true } }, /auth\.credentials needs an entry/],
    [{ storage, auth: { credentials: [{ accessKeyId: 'a' }] } }, /credentials\[0\]\.secretAccessKey is missing/],
  ];
  for (const [config, message] of cases) await expect(SmartStorage.createAndStart(config)).rejects.toThrow(message);
});

tap.test('a credentials object that the SDK has used can still configure a server', async () => {
  const used = { ...credentials };
  await (await openServer()).connect({ credentials: used }).listBuckets();
  expect(await (await openServer({ auth: { credentials: [used] } })).keys()).toEqual([]);
});

tap.test('a fault fails its operation as often as asked, and the log shows every attempt', async () => {
  const { server, connect, keys } = await openServer();
  server.faults.add({ operation: 'PutObject', times: 1, error: 'SlowDown' });
  expect(await keys()).toEqual([]);
  await connect({ maxAttempts: 2 }).putObject({ Bucket, Key: 'k', Body: 'x' });
  expect(server.requests.list('PutObject')).toMatchObject([
    { bucket: Bucket, key: 'k', status: 503, error: 'SlowDown' },
    { bucket: Bucket, key: 'k', status: 200 },
  ]);
  expect([server.requests.count('PutObject'), server.requests.count()]).toEqual([2, 3]);
});

tap.test('a fault without a count lasts until it is removed', async () => {
  const { server, put, keys } = await openServer();
  const remove = server.faults.add({ error: 'InternalError' });
  expect([await outcome(put('a')), await outcome(put('b'))]).toEqual(['500 InternalError', '500 InternalError']);
  remove();
  expect(await keys()).toEqual([]);
});

tap.test('a misspelt rule or operation is an error, not a rule that never matches', async () => {
  const { faults, requests } = (await openServer()).server;
  expect(() => faults.add({ operation: 'putObject', error: 'SlowDown' })).toThrow(/Did you mean PutObject/);
  expect(() => faults.add({ error: 'Slow' })).toThrow(/cannot answer with "Slow"/);
  expect(() => faults.add({ error: 'SlowDown', count: 1 })).toThrow(/no field "count"/);
  expect(() => faults.add({ error: 'SlowDown', times: 0 })).toThrow(/from 1 up/);
  expect(() => requests.count('Put')).toThrow(/not an S3 operation/);
});

tap.test('the log keeps the last 10,000 requests and counts them all', async () => {
  const log = new RequestLog(new Set());
  for (let time = 0; time < 10_003; time++) RequestLog.record(log, { id: '', time, method: 'GET', status: 200 });
  const kept = log.list();
  expect([log.count(), kept.length, kept[0].time, kept.at(-1)?.time]).toEqual([10_003, 10_000, 3, 10_002]);
});

export default tap.start();
