import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { ListMultipartUploadsCommand } from '@aws-sdk/client-s3';
import { openStore } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { codeOf, failureOf, patterned } from './outcomes.js';
import { scriptedS3 } from './scripted-s3.js';
import { PART, servedStore } from './served-store.js';

const BODY = patterned(3 * PART + 7);

async function* streamOf(bytes, failure?) {
  for (let start = 0; start < bytes.length; start += 1e6) yield bytes.subarray(start, start + 1e6);
  if (failure) throw failure;
}

/** A store that holds the first two parts of BODY. */
async function interrupted(options = {}) {
  const { store, s3 } = await servedStore();
  const tokens = [];
  const onToken = (token) => void tokens.push(token);
  const broken = streamOf(BODY.subarray(0, 2 * PART + 1), new Error('unplugged'));
  expect(await codeOf(store.put('k', broken, { ...options, resume: { onToken } }))).toEqual('SourceFailed');
  s3.requests.clear();
  const uploads = async () =>
    (await s3.client.send(new ListMultipartUploadsCommand({ Bucket: s3.bucket }))).Uploads ?? [];
  const holds = async (bytes) => Buffer.compare(await (await store.get('k')).bytes(), bytes) === 0;
  return { store, s3, tokens, resume: { token: tokens[0], onToken }, uploads, holds };
}

tap.test('a resumed put sends only the missing parts, and its progress counts all of them', async () => {
  const { store, s3, tokens, resume, uploads, holds } = await interrupted();
  const seen = [];
  await store.put('k', streamOf(BODY), { resume, onProgress: (bytes) => seen.push(bytes) });
  expect([s3.requests.count('UploadPart'), tokens.length, await holds(BODY), await uploads()]).toEqual([
    2,
    1,
    true,
    [],
  ]);
  expect([seen.length, seen[0], seen.at(-1)]).toEqual([4, PART, BODY.length]);
});

tap.test('a part whose bytes have changed is sent again, and parts past the new end are left out', async () => {
  const { store, s3, resume, holds } = await interrupted();
  const changed = BODY.slice(0, PART + 1);
  changed[5]++;
  await store.put('k', changed, { resume });
  expect([s3.requests.count('UploadPart'), await holds(changed)]).toEqual([2, true]);
});

tap.test('a put starts afresh when its upload has vanished', async () => {
  const { store, tokens, resume, uploads, holds } = await interrupted();
  await store.abandonPut('k', resume.token);
  await store.abandonPut('k', resume.token);
  expect(await uploads()).toEqual([]);
  await store.put('k', BODY, { resume });
  expect([tokens.length, await holds(BODY)]).toEqual([2, true]);
});

tap.test('an upload that began as public is dropped, not finished, by a private put', async () => {
  const { store, resume, uploads } = await interrupted({ public: true });
  await store.put('k', BODY, { resume });
  expect([(await fetch(await store.publicUrl('k'))).status, await uploads()]).toEqual([403, []]);
});

tap.test(
  'no upload is left by a body that now fits one part, a failed condition or a token that was not kept',
  async () => {
    const { store, resume, uploads } = await interrupted();
    await store.put('k', 'small', { resume });
    const body = BODY.subarray(0, PART + 1);
    expect(await codeOf(store.put('k', body, { ifNoneMatch: '*', resume }))).toEqual('PreconditionFailed');
    const onToken = () => Promise.reject(new Error('The disk is full.'));
    expect((await failureOf(store.put('k', body, { resume: { onToken } }))).message).toInclude('disk is full');
    expect(await uploads()).toEqual([]);
  },
);

tap.test('an upload whose end meets a conflicting write is dropped, since S3 wants it started anew', async () => {
  const { store, s3, resume, uploads } = await interrupted();
  s3.faults.add({ operation: 'CompleteMultipartUpload', error: 'ConditionalRequestConflict' });
  expect([await codeOf(store.put('k', BODY, { ifNoneMatch: '*', resume })), await uploads()]).toEqual([
    'Unavailable',
    [],
  ]);
});

tap.test('a service that fails to list the parts keeps them for the next try', async () => {
  const { store, s3, resume, uploads } = await interrupted();
  s3.faults.add({ operation: 'ListParts', error: 'InternalError' });
  expect([await codeOf(store.put('k', BODY, { resume })), (await uploads()).length]).toEqual(['Unavailable', 1]);
});

tap.test('a stored token of version 1 resumes, through every page of its parts', async () => {
  const token = readFileSync('test/formats/resume-token/version-1.txt', 'utf8').trim();
  const parts = [BODY.subarray(0, PART), BODY.subarray(PART, PART + 1)];
  const { store, requests } = await scriptedS3(
    ({ method, query }) => {
      if (method === 'POST')
        return { body: '<CompleteMultipartUploadResult><ETag>"e-2"</ETag></CompleteMultipartUploadResult>' };
      const index = Number(query.get('part-number-marker'));
      const etag = createHash('md5').update(parts[index]).digest('hex');
      const part = `<Part><PartNumber>${index + 1}</PartNumber><Size>${parts[index].length}</Size><ETag>"${etag}"</ETag></Part>`;
      const more = `<IsTruncated>${index === 0}</IsTruncated><NextPartNumberMarker>${index + 1}</NextPartNumberMarker>`;
      return { body: `<ListPartsResult>${more}${part}</ListPartsResult>` };
    },
    { partSize: PART },
  );
  await store.put('k', Buffer.concat(parts), { contentType: 'text/plain', resume: { token, onToken() {} } });
  expect(requests.map(({ method, query }) => `${method} ${query.get('uploadId')}`)).toEqual([
    'GET an.id',
    'GET an.id',
    'POST an.id',
  ]);
});

tap.test('a token that is damaged or newer is refused before any request', async () => {
  const { store, requests } = await scriptedS3(() => ({}));
  const messageOf = async (token) =>
    (await failureOf(store.put('k', 'x', { resume: { token, onToken() {} } }))).message;
  expect(await messageOf('2.whatever')).toInclude('newer release');
  expect(await messageOf('')).toInclude('not one that a put gave');
  expect(requests).toEqual([]);
});

tap.test('a reused part buffer never changes a part that is being retried', async () => {
  const { store, s3 } = await servedStore({ concurrency: 2 });
  s3.faults.add({ operation: 'UploadPart', times: 1, reset: 'before' });
  await store.put('k', streamOf(BODY));
  expect(Buffer.compare(await (await store.get('k')).bytes(), BODY)).toEqual(0);
});

tap.test('on a provider without parts, progress follows the source', async () => {
  const seen = [];
  await (await openStore('memory:')).put('k', streamOf(BODY.subarray(0, 25e5)), {
    onProgress: (bytes) => seen.push(bytes),
  });
  expect(seen).toEqual([1e6, 2e6, 25e5]);
});

export default tap.start();
