import { hash, randomBytes } from 'node:crypto';
import type { S3 } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { Bucket, MiB, openServer, outcome, watchBlobs } from './open-server.js';

const large = randomBytes(5 * MiB);
const small = Buffer.from('the last part');
const whole = Buffer.concat([large, small]);

async function start(s3: S3, { Key = 'k', ...input }: Record<string, string> = {}) {
  const { UploadId } = await s3.createMultipartUpload({ Bucket, Key, ...input });
  const upload = { Bucket, Key, UploadId };
  const { ChecksumAlgorithm } = input;
  return {
    upload,
    async part(PartNumber: number, Body: Buffer) {
      const { $metadata, ...part } = await s3.uploadPart({ ...upload, PartNumber, Body, ChecksumAlgorithm });
      return { ...part, PartNumber };
    },
    complete: (Parts: object[], more = {}) =>
      s3.completeMultipartUpload({ ...upload, MultipartUpload: { Parts }, ...more }),
  };
}

tap.test("a completed upload has the MD5 of its parts' MD5s as its ETag, and reads across its parts", async () => {
  const { s3, bytes } = await openServer();
  const { part, complete } = await start(s3, { ContentType: 'text/x' });
  const parts = [await part(1, large), await part(3, small)];
  const ETag = `"${hash('md5', Buffer.concat([large, small].map((data) => hash('md5', data, 'buffer'))))}-2"`;
  expect((await complete(parts)).ETag).toEqual(ETag);
  expect((await complete(parts)).ETag).toEqual(ETag);
  expect((await bytes('k')).equals(whole)).toBeTrue();
  expect(await bytes('k', `bytes=${5 * MiB - 2}-${5 * MiB + 1}`)).toEqual(whole.subarray(5 * MiB - 2, 5 * MiB + 2));
  const head = await s3.headObject({ Bucket, Key: 'k', PartNumber: 2 });
  expect(head).toMatchObject({ ETag, ContentType: 'text/x', PartsCount: 2, ContentLength: small.length });
  const copy = await s3.copyObject({ Bucket, Key: 'copy', CopySource: 'bucket/k' });
  expect(copy.CopyObjectResult?.ETag).toEqual(`"${hash('md5', whole)}"`);
});

tap.test('small, missing and misordered parts are refused, and the upload can still be completed', async () => {
  const { s3, put } = await openServer();
  const { part, complete } = await start(s3);
  const [one, two] = [await part(1, small), await part(2, small)];
  expect(await outcome(complete([one, two]))).toEqual('400 EntityTooSmall');
  expect(await outcome(complete([two, one]))).toEqual('400 InvalidPartOrder');
  expect(await outcome(complete([{ ...one, PartNumber: 3 }]))).toEqual('400 InvalidPart');
  expect(await outcome(complete([{ ...one, ETag: '"other"' }]))).toEqual('400 InvalidPart');
  expect(await outcome(complete([]))).toEqual('400 MalformedXML');
  await put('k');
  expect(await outcome(complete([two], { IfNoneMatch: '*' }))).toEqual('412 PreconditionFailed');
  expect(await outcome(complete([two]))).toEqual('200');
});

tap.test('replaced, unlisted and aborted parts are freed, as are those of a deleted bucket', async () => {
  const blobs = watchBlobs();
  const { s3 } = await openServer();
  const data = Buffer.alloc(20_000);
  const first = await start(s3);
  for (const number of [1, 1, 2]) await first.part(number, data);
  await first.complete([await first.part(3, data)]);
  expect(blobs.count()).toEqual(1);
  const second = await start(s3);
  await second.part(1, data);
  await s3.abortMultipartUpload(second.upload);
  expect(await outcome(s3.listParts(second.upload))).toEqual('404 NoSuchUpload');
  await (await start(s3)).part(1, data);
  await s3.deleteObject({ Bucket, Key: 'k' });
  await s3.deleteBucket({ Bucket });
  expect(blobs.count()).toEqual(0);
});

tap.test("a full-object checksum, joined from the parts', is that of the whole", async () => {
  const { s3 } = await openServer();
  for (const ChecksumAlgorithm of ['CRC32', 'CRC32C', 'CRC64NVME'] as const) {
    const name = `Checksum${ChecksumAlgorithm}` as const;
    const expected = (await s3.putObject({ Bucket, Key: 'whole', Body: whole, ChecksumAlgorithm }))[name];
    const { part, complete } = await start(s3, { ChecksumAlgorithm, ChecksumType: 'FULL_OBJECT' });
    const parts = [await part(1, large), await part(2, small)];
    expect(await outcome(complete(parts, { [name]: parts[0][name] }))).toEqual('400 BadDigest');
    expect((await complete(parts, { [name]: expected }))[name]).toEqual(expected);
  }
});

tap.test("a composite checksum is the checksum of the parts' checksums", async () => {
  const { s3 } = await openServer();
  const { part, complete } = await start(s3, { ChecksumAlgorithm: 'SHA256' });
  const only = await part(1, small);
  expect(await outcome(complete([{ ...only, ChecksumSHA256: undefined }]))).toEqual('400 InvalidRequest');
  const ChecksumSHA256 = `${hash('sha256', hash('sha256', small, 'buffer'), 'base64')}-1`;
  expect(await complete([only])).toMatchObject({ ChecksumSHA256, ChecksumType: 'COMPOSITE' });
});

tap.test('a part can be a range of another object, which may then go', async () => {
  const { s3, put, bytes } = await openServer();
  await put('source', whole);
  const { upload, complete } = await start(s3);
  const copy = (PartNumber: number, CopySourceRange: string) =>
    s3.uploadPartCopy({ ...upload, PartNumber, CopySource: 'bucket/source', CopySourceRange });
  expect(await outcome(copy(1, `bytes=0-${whole.length}`))).toEqual('400 InvalidArgument');
  const copies = [await copy(1, `bytes=3-${5 * MiB + 2}`), await copy(2, 'bytes=0-2')];
  await s3.deleteObject({ Bucket, Key: 'source' });
  await complete(copies.map((result, index) => ({ PartNumber: index + 1, ETag: result.CopyPartResult?.ETag })));
  const expected = Buffer.concat([whole.subarray(3, 5 * MiB + 3), whole.subarray(0, 3)]);
  expect((await bytes('k')).equals(expected)).toBeTrue();
});

tap.test('parts are listed by number, and uploads by key and then age, a page at a time', async () => {
  const { s3 } = await openServer();
  const uploads = [];
  for (const Key of ['b', 'a', 'a', 'a/x']) uploads.push(await start(s3, { Key }));
  const listed = [];
  let markers = {};
  for (let more: boolean | undefined = true; more; ) {
    const page = await s3.listMultipartUploads({ Bucket, MaxUploads: 1, ...markers });
    listed.push(page.Uploads?.[0].UploadId);
    markers = { KeyMarker: page.NextKeyMarker, UploadIdMarker: page.NextUploadIdMarker };
    more = page.IsTruncated;
  }
  expect(listed).toEqual([1, 2, 3, 0].map((index) => uploads[index].upload.UploadId));

  const { upload, part } = uploads[0];
  for (const number of [10_000, 2, 10]) await part(number, small);
  const page = await s3.listParts({ ...upload, MaxParts: 2 });
  expect(page).toMatchObject({ IsTruncated: true, Parts: [{ PartNumber: 2 }, { PartNumber: 10 }] });
  const rest = await s3.listParts({ ...upload, PartNumberMarker: page.NextPartNumberMarker });
  expect(rest).toMatchObject({ IsTruncated: false, Parts: [{ PartNumber: 10_000, Size: small.length }] });
});

tap.test("the SDK's Upload works on its default settings", async () => {
  const { s3, bytes, server } = await openServer();
  await new Upload({ client: s3, params: { Bucket, Key: 'k', Body: whole } }).done();
  expect(server.requests.count('UploadPart')).toEqual(2);
  expect((await bytes('k')).equals(whole)).toBeTrue();
});

tap.test('reading a part past the last is InvalidPartNumber', async () => {
  const { s3, put } = await openServer();
  await put('k');
  expect(await outcome(s3.getObject({ Bucket, Key: 'k', PartNumber: 2 }))).toEqual('416 InvalidPartNumber');
});

export default tap.start();
