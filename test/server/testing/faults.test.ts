import { once } from 'node:events';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, MiB, openServer, outcome } from '../open-server.js';

const codeOf = (call) =>
  call.then(
    () => 'ok',
    (error) => error.code ?? error.name,
  );

/** Resolves once a request for some key has reached the rules. */
function arrival() {
  let arrive: () => void;
  const arrived = new Promise<void>((resolve) => {
    arrive = resolve;
  });
  const key = () => {
    arrive();
    return true;
  };
  return { arrived, key };
}

tap.test('a fault fails its operation as often as asked, and the log shows every attempt', async () => {
  const { server, connect, keys } = await openServer();
  const fault = server.faults.add({ operation: 'PutObject', times: 1, error: 'SlowDown' });
  expect([await keys(), fault.fired]).toEqual([[], 0]);
  await connect({ maxAttempts: 2 }).putObject({ Bucket, Key: 'k', Body: 'x' });
  expect(server.requests.list('PutObject')).toMatchObject([
    { bucket: Bucket, key: 'k', status: 503, error: 'SlowDown', faulted: true },
    { bucket: Bucket, key: 'k', status: 200, faulted: false },
  ]);
  expect(fault.fired).toEqual(1);
});

tap.test('a fault without a count lasts until it is removed', async () => {
  const { server, put, keys } = await openServer();
  const fault = server.faults.add({ error: 'InternalError' });
  expect([await outcome(put('a')), await outcome(put('b'))]).toEqual(['500 InternalError', '500 InternalError']);
  fault.remove();
  expect([await keys(), fault.fired]).toEqual([[], 2]);
});

tap.test('a rule picks by bucket, and by an exact key, a pattern or a function', async () => {
  const { server, put, keys } = await openServer();
  server.faults.add({ bucket: 'another', error: 'SlowDown' });
  server.faults.add({ bucket: Bucket, key: 'a b', error: 'SlowDown' });
  server.faults.add({ key: /\.log$/g, error: 'SlowDown' });
  server.faults.add({ operation: ['PutObject', 'GetObject'], key: (key) => key.length > 8, error: 'SlowDown' });
  for (const key of ['a b', 'a bc', 'x.log', 'y.log', 'x.logs', 'a long key']) await outcome(put(key));
  expect(await keys()).toEqual(['a bc', 'x.logs']);
});

tap.test('rules take their turns, and each counts every request that matches it', async () => {
  const { server, put } = await openServer();
  server.faults.add({ latency: 1 });
  server.faults.add({ times: 1, error: 'SlowDown' });
  server.faults.add({ times: 1, error: 'InternalError' });
  server.faults.add({ after: 3, times: 2, error: 'AccessDenied' });
  for (let index = 0; index < 6; index++) await outcome(put('k'));
  expect(server.requests.list().map(({ status }) => status)).toEqual([503, 500, 200, 403, 403, 200]);
});

tap.test('a seed picks the same requests each time, and about as many as the probability says', async () => {
  const { server, send } = await openServer();
  const pattern = async (seed) => {
    const fault = server.faults.add({ probability: 0.25, seed, error: 'SlowDown' });
    let marks = '';
    for (let index = 0; index < 60; index++) marks += (await send('HEAD', '/bucket')).outcome[0];
    fault.remove();
    expect(Math.abs(fault.fired - 15)).toBeLessThan(8);
    return marks;
  };
  const first = await pattern(7);
  expect(await pattern(7)).toEqual(first);
  expect(await pattern(8)).not.toEqual(first);
});

tap.test('a reset before the operation writes nothing, and one after it keeps the write', async () => {
  const { server, put, keys } = await openServer();
  server.faults.add({ key: 'before', reset: 'before' });
  server.faults.add({ key: 'after', reset: 'after' });
  expect([await codeOf(put('before')), await codeOf(put('after'))]).toEqual(['ECONNRESET', 'ECONNRESET']);
  expect([await keys(), server.requests.count({ status: 0 })]).toEqual([['after'], 2]);
});

for (const [size, truncate, received] of [
  [10, true, 5],
  [10, 0, 0],
  [10, 99, 9],
  [3 * MiB, 2 * MiB + 1, 2 * MiB + 1],
]) {
  tap.test(`truncate: ${truncate} promises ${size} bytes and sends ${received}`, async () => {
    const { server, put, begin } = await openServer();
    await put('k', Buffer.alloc(size));
    server.faults.add({ truncate });
    const { outgoing, response } = begin('GET', '/bucket/k');
    outgoing.end();
    const message = await response;
    let count = 0;
    const [error] = await once(
      message.on('data', (chunk) => (count += chunk.length)),
      'error',
    );
    expect([message.headers['content-length'], count, error.code]).toEqual([String(size), received, 'ECONNRESET']);
    expect(server.requests.totals('GetObject').bytesOut).toEqual(received);
  });
}

tap.test('a truncation is not spent on an answer without a body', async () => {
  const { server, put, text } = await openServer();
  const fault = server.faults.add({ times: 1, truncate: true });
  await put('empty', '');
  await put('full');
  expect([await text('empty'), fault.fired]).toEqual(['', 0]);
  expect([await codeOf(text('full')), await text('full')]).toEqual(['ECONNRESET', 'full']);
});

tap.test('an error inside a 200 fails a copy and a completion, which can then be tried again', async () => {
  const { server, s3, put, send, keys } = await openServer();
  const fault = server.faults.add({ errorIn200: 'InternalError' });
  await put('from');
  const raw = await send('PUT', '/bucket/to', { headers: { 'x-amz-copy-source': 'bucket/from' } });
  expect(raw.outcome).toEqual('200');
  expect(raw.text).toMatch(/^<\?xml.*\?>\s+<Error><Code>InternalError<\/Code>/);

  const upload = { Bucket, Key: 'to', UploadId: (await s3.createMultipartUpload({ Bucket, Key: 'to' })).UploadId };
  expect(await codeOf(s3.uploadPartCopy({ ...upload, PartNumber: 1, CopySource: 'bucket/from' }))).toEqual(
    'InternalError',
  );
  const { ETag } = await s3.uploadPart({ ...upload, PartNumber: 1, Body: 'x' });
  const complete = () =>
    s3.completeMultipartUpload({ ...upload, MultipartUpload: { Parts: [{ PartNumber: 1, ETag }] } });
  expect([await codeOf(complete()), await keys(), fault.fired]).toEqual(['InternalError', ['from'], 3]);
  fault.remove();
  expect([await codeOf(complete()), await keys()]).toEqual(['ok', ['from', 'to']]);
});

tap.test('latency is real time, also under fake timers', async (tools) => {
  const { server, send } = await openServer();
  await tools.useFakeTimers();
  server.faults.add({ latency: '60ms' });
  expect((await send('HEAD', '/bucket')).outcome).toEqual('200');
  expect(server.requests.totals().duration).toBeGreaterThan(50);
});

tap.test('a request that is held goes on when its rule is removed', async () => {
  const { server, put, keys } = await openServer();
  const { arrived, key } = arrival();
  const fault = server.faults.add({ key, latency: Number.POSITIVE_INFINITY });
  const putting = put('k');
  await arrived;
  expect(await keys()).toEqual([]);
  fault.remove();
  expect([await outcome(putting), await keys()]).toEqual(['200', ['k']]);
});

tap.test('a request whose client leaves during the latency is logged and not run', async () => {
  const { server, put, begin, keys } = await openServer();
  await put('k');
  const { arrived, key } = arrival();
  server.faults.add({ key, latency: '1h' });
  const { outgoing, response } = begin('DELETE', '/bucket/k');
  outgoing.end();
  await arrived;
  outgoing.destroy();
  await codeOf(response);
  await expect.poll(() => server.requests.count({ status: 0 })).toEqual(1);
  expect(await keys()).toEqual(['k']);
});

tap.test('latency does not hold up stop()', async () => {
  const { server, put } = await openServer();
  const { arrived, key } = arrival();
  const fault = server.faults.add({ key, latency: '1h' });
  const putting = codeOf(put('k'));
  await arrived;
  await Promise.all([server.stop(), putting]);
  expect(fault.fired).toEqual(1);
});

tap.test('a key function that throws is named to the client, and is not retried as a 500', async () => {
  const { server, send } = await openServer();
  server.faults.add({ key: (key) => key.nothing(), error: 'SlowDown' });
  const { outcome, text } = await send('GET', '/bucket/k');
  expect([outcome, text.includes('function of a fault rule failed')]).toEqual(['400 InvalidRequest', true]);
});

tap.test('a rule that is mistyped or could never fire is refused by name', async () => {
  const { faults } = (await openServer()).server;
  const error = 'SlowDown';
  for (const [rule, message] of [
    [undefined, /must be an object/],
    [{ operation: 'PutObjectCommand', error }, /Did you mean PutObject\?/],
    [{ operation: [], error }, /empty list/],
    [{ error: 'Slow' }, /cannot answer with "Slow"/],
    [{ error, count: 1 }, /no field "count"/],
    [{ error, times: 0 }, /times must be a whole number from 1 up, not 0/],
    [{ error, after: -1 }, /after must be/],
    [{ error, probability: 25 }, /probability must be/],
    [{ error, seed: 1 }, /no probability/],
    [{ error, key: '' }, /key must be/],
    [{ latency: 'soon' }, /latency must be/],
    [{ reset: 'during' }, /reset must be/],
    [{ operation: 'GetObject' }, /needs one of/],
    [{ error, reset: true }, /both error and reset/],
    [{ operation: 'PutObject', errorIn200: error }, /errorIn200 on PutObject/],
    [{ operation: 'HeadObject', truncate: true }, /truncate on HeadObject/],
    [{ operation: 'DeleteObjects', key: 'k', error }, /DeleteObjects by key/],
    [{ operation: 'ListBuckets', bucket: Bucket, error }, /ListBuckets by bucket/],
  ]) {
    expect(() => faults.add(rule)).toThrow(message);
  }
});

export default tap.start();
