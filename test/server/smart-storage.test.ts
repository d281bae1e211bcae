import { once } from 'node:events';
import { connect } from 'node:net';
import { SmartStorage } from '../../ts/server/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { openServer } from './open-server.js';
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
    [{ storage: { ...storage, directory: 'data' } }, /storage\.directory cannot be used when/],
    [{ storage, cluster: { enabled: true } }, /storage\.inMemory has no counterpart in a cluster/],
    [{ storage, server: { ssl: { cert: 'a.pem' } } }, /server\.ssl\.key is missing/],
    [{ storage, server: { prot: 1 } }, /server\.prot is not a setting/],
    [{ storage, server: { port: '80' } }, /server\.port must be a whole number/],
    [{ storage, auth: { enabled: true, credentials: [] } }, /auth\.credentials needs an entry/],
    [{ storage, auth: { credentials: [{ accessKeyId: 'a' }] } }, /credentials\[0\]\.secretAccessKey is missing/],
  ];
  for (const [config, message] of cases) await expect(SmartStorage.createAndStart(config)).rejects.toThrow(message);
});

tap.test('a credentials object that the SDK has used can still configure a server', async () => {
  const used = { ...credentials };
  await (await openServer()).connect({ credentials: used }).listBuckets();
  expect(await (await openServer({ auth: { credentials: [used] } })).keys()).toEqual([]);
});

export default tap.start();
