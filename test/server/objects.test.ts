import { hash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { parseHttpDate } from '../../ts/server/protocol/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { Bucket, MiB, openServer, outcome, reply, watchBlobs } from './open-server.js';

tap.test('an object comes back with its bytes, headers and metadata', async () => {
  const { s3, bytes } = await openServer();
  const settings = { ContentType: 'text/x', CacheControl: 'no-cache', Metadata: { colour: 'deep  red, blue' } };
  for (const size of [0, 1, 16 * 1024, 16 * 1024 + 1, 2 * MiB + 7]) {
    const Body = randomBytes(size);
    await s3.putObject({ Bucket, Key: 'k', Body, ...settings });
    expect((await bytes('k')).equals(Body)).toBeTrue();
    const head = await s3.headObject({ Bucket, Key: 'k' });
    expect(head).toMatchObject({ ...settings, ContentLength: size, ETag: `"${hash('md5', Body)}"` });
  }
});

tap.test('a missing key or bucket is named, and deleting a missing key succeeds', async () => {
  const { s3 } = await openServer();
  expect(await outcome(s3.getObject({ Bucket, Key: 'k' }))).toEqual('404 NoSuchKey');
  expect(await outcome(s3.headObject({ Bucket, Key: 'k' }))).toEqual('404 NotFound');
  expect(await outcome(s3.getObject({ Bucket: 'other', Key: 'k' }))).toEqual('404 NoSuchBucket');
  expect(await outcome(s3.deleteObject({ Bucket, Key: 'k' }))).toEqual('204');
});

tap.test('keys that look like paths are all distinct and stored literally', async () => {
  const { put, text, keys } = await openServer();
  const all = ['a', 'a/b', 'dir/', 'dir', 'a//b', './a', '../a', '/a', 'A', 's'.repeat(300), 'é'.repeat(512)];
  for (const key of all) await put(key);
  for (const key of all) expect(await text(key)).toEqual(key);
  expect(await keys()).toEqual(all.toSorted());
  expect(await outcome(put(`${'é'.repeat(512)}x`))).toEqual('400 KeyTooLongError');
});

tap.test('keys are decoded exactly once, in the path and in the copy source', async () => {
  const { s3, put, text, keys } = await openServer();
  const all = ['a+b', 'a b', '100%', 'a%20b', 'a%2Fb', 'a?versionId=1', 'a#b', 'a&b<c>', "(*)!'", '😀', 'a\r\nb'];
  for (const key of all) {
    await put(key);
    await s3.copyObject({ Bucket, Key: `copy/${key}`, CopySource: `${Bucket}/${encodeURIComponent(key)}` });
    expect(await text(`copy/${key}`)).toEqual(key);
  }
  expect(await keys()).toEqual([...all, ...all.map((key) => `copy/${key}`)].sort());
});

tap.test('a range is clamped past the end, refused from past the end, and ignored when malformed', async () => {
  const { put, send } = await openServer();
  await put('k', '0123456789');
  const cases = [
    ['bytes=2-4', '206', 'bytes 2-4/10', '234'],
    ['bytes=7-99', '206', 'bytes 7-9/10', '789'],
    ['bytes=8-', '206', 'bytes 8-9/10', '89'],
    ['bytes=-3', '206', 'bytes 7-9/10', '789'],
    ['bytes=-99', '206', 'bytes 0-9/10', '0123456789'],
    ...['bytes=4-2', 'bytes=-', 'lines=1-2', 'bytes=0-1,3-4'].map((range) => [range, '200', undefined, '0123456789']),
  ];
  for (const [range = '', ...expected] of cases) {
    const { outcome, headers, text } = await send('GET', '/bucket/k', { headers: { range } });
    expect([range, outcome, headers['content-range'], text]).toEqual([range, ...expected]);
  }
  for (const range of ['bytes=10-', 'bytes=10-20', 'bytes=-0']) {
    expect((await send('GET', '/bucket/k', { headers: { range } })).outcome).toEqual('416 InvalidRange');
  }
});

tap.test('conditions on a read follow HTTP, where an entity tag overrides a date', async () => {
  const { put, send } = await openServer();
  const { ETag = '' } = await put('k');
  const modified = (await send('HEAD', '/bucket/k')).headers['last-modified'] ?? '';
  const past = new Date(0).toUTCString();
  const cases: [Record<string, string>, string][] = [
    [{ 'if-match': `"x", ${ETag}` }, '200'],
    [{ 'if-match': '"x"' }, '412 PreconditionFailed'],
    [{ 'if-none-match': ETag }, '304'],
    [{ 'if-modified-since': modified }, '304'],
    [{ 'if-modified-since': past }, '200'],
    [{ 'if-unmodified-since': past }, '412 PreconditionFailed'],
    [{ 'if-unmodified-since': '1' }, '200'],
    [{ 'if-match': ETag, 'if-unmodified-since': past }, '200'],
    [{ 'if-none-match': '"x"', 'if-modified-since': modified }, '200'],
  ];
  for (const [headers, expected] of cases) {
    expect([headers, (await send('GET', '/bucket/k', { headers })).outcome]).toEqual([headers, expected]);
  }
});

tap.test('of twenty concurrent PUTs with If-None-Match, exactly one wins', async () => {
  const { begin, text } = await openServer();
  const headers = { 'if-none-match': '*', 'content-length': '1', expect: '100-continue' };
  const letters = [...'abcdefghijklmnopqrst'];
  const puts = letters.map((body) => begin('PUT', '/bucket/k', { headers, body }));
  // All twenty have passed the early check before any sends its body.
  await Promise.all(puts.map(({ outgoing }) => once(outgoing, 'continue')));
  for (const [index, { outgoing }] of puts.entries()) outgoing.end(letters[index]);
  const outcomes = await Promise.all(puts.map(async ({ response }) => (await reply(await response)).outcome));
  expect(outcomes.toSorted()).toEqual(['200', ...Array(19).fill('412 PreconditionFailed')]);
  expect(await text('k')).toEqual(letters[outcomes.indexOf('200')]);
});

tap.test('If-Match guards a write and a delete', async () => {
  const { s3, put, keys } = await openServer();
  const { ETag: IfMatch } = await put('k');
  const { ETag } = await s3.putObject({ Bucket, Key: 'k', Body: 'second', IfMatch });
  expect(await outcome(s3.putObject({ Bucket, Key: 'k', Body: 'x', IfMatch }))).toEqual('412 PreconditionFailed');
  expect(await outcome(s3.putObject({ Bucket, Key: 'new', Body: 'x', IfMatch }))).toEqual('404 NoSuchKey');
  expect(await outcome(s3.deleteObject({ Bucket, Key: 'k', IfMatch }))).toEqual('412 PreconditionFailed');
  await s3.deleteObject({ Bucket, Key: 'k', IfMatch: ETag });
  expect(await keys()).toEqual([]);
});

tap.test('a reader gets the old object whole while it is overwritten and deleted, and then it is freed', async () => {
  const blobs = watchBlobs();
  const { s3, put, begin } = await openServer();
  const old = randomBytes(24 * MiB);
  await put('k', old);
  const [patient, impatient] = [begin('GET', '/bucket/k'), begin('GET', '/bucket/k')];
  for (const reader of [patient, impatient]) reader.outgoing.end();
  await Promise.all([patient.response, impatient.response]);
  await put('k', 'new');
  await s3.deleteObject({ Bucket, Key: 'k' });
  (await impatient.response).destroy();
  expect((await buffer(await patient.response)).equals(old)).toBeTrue();
  await blobs.reach(0);
});

tap.test('a client that disconnects mid-upload changes nothing and leaks nothing', async () => {
  const blobs = watchBlobs();
  const { put, text, begin } = await openServer();
  await put('k', 'old');
  const headers = { 'content-length': String(MiB), 'x-amz-content-sha256': 'UNSIGNED-PAYLOAD' };
  const { outgoing, response } = begin('PUT', '/bucket/k', { headers });
  outgoing.write(Buffer.alloc(100_000));
  await blobs.reach(1);
  outgoing.destroy();
  await expect(response).rejects.toBeInstanceOf(Error);
  await blobs.reach(0);
  expect(await text('k')).toEqual('old');
});

tap.test('a copy shares the bytes of its source and outlives it', async () => {
  const blobs = watchBlobs();
  const { s3, bytes } = await openServer();
  for (const Body of [randomBytes(10), randomBytes(100_000)]) {
    await s3.putObject({ Bucket, Key: 'a', Body, Metadata: { from: 'a' } });
    await s3.copyObject({ Bucket, Key: 'b', CopySource: '/bucket/a', Metadata: { from: 'ignored' } });
    expect(blobs.count()).toEqual(Body.length > 10 ? 1 : 0);
    await s3.deleteObject({ Bucket, Key: 'a' });
    expect((await s3.headObject({ Bucket, Key: 'b' })).Metadata).toEqual({ from: 'a' });
    const onItself = { Bucket, Key: 'b', CopySource: 'bucket/b' };
    expect(await outcome(s3.copyObject(onItself))).toEqual('400 InvalidRequest');
    await s3.copyObject({ ...onItself, MetadataDirective: 'REPLACE', Metadata: { from: 'b' } });
    expect((await s3.headObject({ Bucket, Key: 'b' })).Metadata).toEqual({ from: 'b' });
    expect(await bytes('b')).toEqual(Body);
  }
  const guarded = { Bucket, Key: 'c', CopySource: 'bucket/b', CopySourceIfNoneMatch: '*' };
  expect(await outcome(s3.copyObject(guarded))).toEqual('412 PreconditionFailed');
  await s3.deleteObject({ Bucket, Key: 'b' });
  expect(blobs.count()).toEqual(0);
});

tap.test('DeleteObjects takes exactly the keys it is given, and reports each failure', async () => {
  const { s3, put, keys } = await openServer();
  const doomed = [' a', 'a ', '007', '1e3', 'true', 'x\r\ny', '&amp;'];
  const spared = ['&', '1000', '7', 'a', 'x\ny'];
  for (const key of [...doomed, ...spared]) await put(key);
  const Objects = [...doomed.map((Key) => ({ Key })), { Key: 'a', ETag: '"other"' }];
  const { Deleted, Errors } = await s3.deleteObjects({ Bucket, Delete: { Objects } });
  expect(Deleted?.map((entry) => entry.Key)).toEqual(doomed);
  expect(Errors).toMatchObject([{ Key: 'a', Code: 'PreconditionFailed' }]);
  expect(await keys()).toEqual(spared);
  const tooMany = { Objects: Array(1001).fill({ Key: 'a' }) };
  expect(await outcome(s3.deleteObjects({ Bucket, Delete: tooMany }))).toEqual('400 MalformedXML');
});

tap.test('metadata that is not ASCII comes back RFC 2047 encoded', async () => {
  const { s3, send } = await openServer();
  const encoded = (text: string) => `=?UTF-8?B?${Buffer.from(text).toString('base64')}?=`;
  await s3.putObject({ Bucket, Key: 'sdk', Body: Buffer.from('x'), Metadata: { name: 'café' } });
  expect((await s3.headObject({ Bucket, Key: 'sdk' })).Metadata).toEqual({ name: encoded('café') });
  await send('PUT', '/bucket/raw', { headers: { 'x-amz-meta-name': Buffer.from('à 日本').toString('latin1') } });
  expect((await s3.headObject({ Bucket, Key: 'raw' })).Metadata).toEqual({ name: encoded('à 日本') });
});

tap.test('a read may override stored headers, but cannot add one', async () => {
  const { put, send } = await openServer();
  await put('k');
  const { headers } = await send('GET', '/bucket/k?response-content-disposition=%C3%A9');
  expect(Buffer.from(headers['content-disposition'] ?? '', 'latin1').toString()).toEqual('é');
  expect((await send('GET', '/bucket/k?response-expires=a%0D%0Ab%3A1')).outcome).toEqual('400 InvalidArgument');
});

tap.test('sizes past the limits are refused', async () => {
  const { s3, put, send } = await openServer({ limits: { maxObjectSize: 10 } });
  expect(await outcome(put('k', '0123456789'))).toEqual('200');
  expect(await outcome(put('k', '0123456789a'))).toEqual('400 EntityTooLarge');
  const Metadata = { a: 'x'.repeat(2048) };
  expect(await outcome(s3.putObject({ Bucket, Key: 'k', Body: 'x', Metadata }))).toEqual('400 MetadataTooLarge');
  const unsignedHeaders = { 'transfer-encoding': 'chunked' };
  expect((await send('PUT', '/bucket/k', { body: 'x', unsignedHeaders })).outcome).toEqual('411 MissingContentLength');
});

tap.test("each form of date in a condition is read in UTC, whatever the machine's zone", async () => {
  const zone = process.env.TZ;
  onScopeEnd(() => {
    if (zone === undefined) delete process.env.TZ;
    else process.env.TZ = zone;
  });
  process.env.TZ = 'Asia/Tokyo';
  const { server, put, send } = await openServer();
  await put('k');
  const noon = Date.UTC(2001, 1, 3, 12);
  const forms = [
    'Sat, 03 Feb 2001 12:00:00 GMT',
    'Saturday, 03-Feb-01 12:00:00 GMT',
    'Sat Feb  3 12:00:00 2001',
    'Sat, 03 Feb 2001 13:00:00 +0100',
    '2001-02-03T12:00:00',
    '2001-02-03T12:00:00.000Z',
  ];
  expect(forms.map(parseHttpDate)).toEqual(forms.map(() => noon));
  const [weekday, day, month, year, time] = new Date(server.clock.now() + 60_000).toUTCString().split(/,? /);
  const unsignedHeaders = { 'if-modified-since': `${weekday} ${month} ${day} ${time} ${year}` };
  expect((await send('GET', '/bucket/k', { unsignedHeaders })).outcome).toEqual('304');
});

export default tap.start();
