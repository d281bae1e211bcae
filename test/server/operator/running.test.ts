import { once } from 'node:events';
import { connect } from 'node:net';
import { gunzipSync } from 'node:zlib';
import { resolveConfig } from '../../../ts/server/config.js';
import { Sweeper } from '../../../ts/server/operator/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { ask, openUpload, start, tempFolder } from './support.js';

tap.test('a drain finishes the upload in flight, refuses new requests, and fails readiness alone', async () => {
  const storage = { directory: await tempFolder() };
  const { server, url } = await start({ storage });
  const health = () => Promise.all(['', '/ready', '/live'].map(async (p) => (await ask(`${url}/_health${p}`)).status));
  expect(await health()).toEqual([200, 200, 200]);
  const upload = await openUpload(`${url}/bucket/k`);
  const drained = server.drain();
  expect(await health()).toEqual([503, 503, 200]);
  expect((await ask(`${url}/bucket`)).text).toContain('<Code>ServiceUnavailable</Code>');
  upload.outgoing.end('hi');
  expect((await upload.answer).status).toEqual(200);
  await drained;
  expect((await ask(`${(await start({ storage })).url}/bucket/k`)).text).toEqual('hi');
});

tap.test('a drain lets a large download finish', async () => {
  const { server, url } = await start();
  await server.seed({ bucket: { big: Buffer.alloc(30_000_000) } });
  const response = await fetch(`${url}/bucket/big`);
  const drained = server.drain();
  expect((await response.arrayBuffer()).byteLength).toEqual(30_000_000);
  await drained;
});

tap.test('a drain cuts off a stalled request at its limit, and says so', async () => {
  const { server, url, lines } = await start({ limits: { drainTimeout: 20 } });
  const cut = expect((await openUpload(`${url}/bucket/k`)).answer).rejects.toThrow();
  await server.drain();
  await cut;
  expect(lines.at(-1)).toMatch(/WARN Cutting off .* requests=1\n/);
});

tap.test("on a bucket's own host, _health is a key", async () => {
  const { server, url } = await start();
  await server.seed({ bucket: { _health: 'mine' } });
  expect((await ask(`${url}/_health`, { headers: { host: 'bucket.localhost' } })).text).toEqual('mine');
});

tap.test('metrics count by operation and status, and name no bucket or key', async () => {
  const { url } = await start({ storage: { directory: await tempFolder() } });
  await ask(`${url}/bucket/private`, { method: 'PUT' }, 'hello');
  await ask(`${url}/bucket/private`);
  await ask(`${url}/private/missing`);
  const { text } = await ask(`${url}/_metrics`);
  expect(text).toContain('s3_requests_total{operation="GetObject",status="404"} 1\n');
  expect(text).toContain('s3_request_duration_seconds_bucket{operation="GetObject",le="+Inf"} 2\n');
  expect(text).toContain('s3_received_bytes_total 5\n');
  expect(text).toMatch(/^s3_disk_free_bytes \d+$/m);
  expect(text).not.toContain('private');
  expect((await ask(`${(await start({ server: { metrics: false } })).url}/_metrics`)).status).toEqual(403);
});

for (const [limit, sent] of [
  ['headersTimeout', 'GET / HTTP/1.1\r\n'],
  ['uploadTimeout', 'PUT /bucket/k HTTP/1.1\r\nhost: a\r\ncontent-length: 2\r\n\r\na'],
  ['requestTimeout', 'PUT /bucket/k HTTP/1.1\r\nhost: a\r\ncontent-length: 2\r\n\r\na'],
  ['idleTimeout', 'GET / HTTP/1.1\r\nhost: a\r\n\r\n'],
]) {
  tap.test(`${limit} closes a connection`, async () => {
    const off = { headersTimeout: 0, requestTimeout: 0, idleTimeout: 0 };
    const { port, url } = await start({ limits: { ...off, [limit]: 200 } });
    const socket = connect(port, '127.0.0.1').resume();
    socket.write(sent);
    await once(socket, 'close');
    expect((await ask(`${url}/bucket/k`)).status).toEqual(404);
  });
}

tap.test('connections and headers past their limits are refused', async () => {
  const one = await start({ limits: { maxConnections: 1 } });
  const upload = await openUpload(`${one.url}/bucket/k`);
  await expect(ask(one.url)).rejects.toThrow();
  upload.outgoing.end('hi');
  expect((await upload.answer).status).toEqual(200);
  const { url } = await start({ limits: { maxHeaderSize: 4096 } });
  expect((await ask(url, { headers: { long: 'x'.repeat(5000) } })).status).toEqual(431);
});

tap.test('gzip is opt-in, compresses listings, and leaves objects alone', async () => {
  const xml = { body: '<a/>'.repeat(1000), contentType: 'application/xml' };
  const objects = { bucket: { xml, ['k'.repeat(1000)]: '' } };
  const [off, on] = [await start(), await start({ server: { gzip: true } })];
  for (const { server } of [off, on]) await server.seed(objects);
  const get = (url, accepted = 'br, gzip;q=0.5') => ask(url, { headers: { 'accept-encoding': accepted } });
  expect(`${gunzipSync((await get(`${on.url}/bucket`)).bytes)}`).toEqual((await ask(`${on.url}/bucket`)).text);
  expect((await get(`${on.url}/bucket`, 'gzip;q=0')).text).toContain('<ListBucketResult');
  expect((await get(`${off.url}/bucket`)).text).toContain('<ListBucketResult');
  const object = await get(`${on.url}/bucket/xml`);
  expect([object.text, object.headers.etag]).toEqual([xml.body, (await get(`${off.url}/bucket/xml`)).headers.etag]);
});

tap.test('leaving loopback unprotected takes auth.allowInsecure', async () => {
  const own = { credentials: [{ accessKeyId: 'a', secretAccessKey: 'my own' }] };
  for (const address of ['0.0.0.0', '::', '127.0.0.1.example']) {
    const server = { address };
    expect(() => resolveConfig({ server })).toThrow(/authentication is off/);
    expect(() => resolveConfig({ server, auth: { ...own, signatureVersion: 'none' } })).toThrow(/is off/);
    expect(() => resolveConfig({ server, auth: { enabled: true } })).toThrow(/well-known/);
    expect(resolveConfig({ server, auth: own }).authEnabled).toEqual(true);
    expect(resolveConfig({ server, auth: { allowInsecure: true } }).address).toEqual(address);
  }
});

tap.test("a descriptor's url follows its overrides, and further fields pass through", async () => {
  const { server, port } = await start();
  expect(await server.getStorageDescriptor({ endpoint: 'localhost', bucketName: 'b', port: undefined })).toMatchObject({
    url: `http://localhost:${port}`,
    bucketName: 'b',
  });
});

tap.test('the timer expires an abandoned upload', async () => {
  let now = Date.now();
  const { url } = await start({ clock: { now: () => now }, multipart: { cleanupIntervalMinutes: 0.0002 } });
  await ask(`${url}/bucket/k?uploads`, { method: 'POST' });
  const uploads = async () => (await ask(`${url}/bucket?uploads`)).text;
  expect(await uploads()).toContain('<Upload>');
  now += 9 * 86_400_000;
  while ((await uploads()).includes('<Upload>'));
});

tap.test('sweeps go on after one fails, and stop() ends the one under way', async () => {
  let runs = 0;
  const job = async (signal) => {
    if (++runs === 1) throw new Error('first');
    await once(signal, 'abort');
  };
  const sweeper = new Sweeper(job, 0, () => {});
  await expect(sweeper.run()).rejects.toThrow('first');
  const second = sweeper.run();
  await new Promise(setImmediate);
  await Promise.all([sweeper.run(), sweeper.stop(), second]);
  expect(runs).toEqual(2);
});

export default tap.start();
