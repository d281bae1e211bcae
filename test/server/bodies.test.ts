import { createHmac, hash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { ChunkSignatures } from '../../ts/server/auth/chunk-signatures.js';
import { HmacKey } from '../../ts/server/auth/hmac-key.js';
import { AwsChunkedDecoder } from '../../ts/server/body/aws-chunked-decoder.js';
import { S3Error } from '../../ts/server/protocol/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { Bucket, openServer, outcome, reply } from './open-server.js';

const ALGORITHMS = { CRC32: 4, CRC32C: 4, CRC64NVME: 8, SHA1: 20, SHA256: 32 } as const;
const algorithms = Object.keys(ALGORITHMS) as (keyof typeof ALGORITHMS)[];
const HELLO = 'hello '.padEnd(8192);
const TRAILER = `x-amz-checksum-sha1:${hash('sha1', `${HELLO}world`, 'base64')}`;
const FORMS = {
  signed: 'STREAMING-AWS4-HMAC-SHA256-PAYLOAD',
  'signed with a trailer': 'STREAMING-AWS4-HMAC-SHA256-PAYLOAD-TRAILER',
  'unsigned with a trailer': 'STREAMING-UNSIGNED-PAYLOAD-TRAILER',
};

for (const [name, form] of Object.entries(FORMS)) {
  tap.test(`an aws-chunked body, ${name}, is decoded, and refused when it is damaged`, async () => {
    const { s3, begin, text, keys } = await openServer();
    const isSigned = form.includes('AWS4');
    const hasTrailer = form.endsWith('TRAILER');
    const upload = async (damage: (body: string) => string, length = '8197') => {
      const headers = {
        'x-amz-content-sha256': form,
        'x-amz-decoded-content-length': length,
        'content-encoding': 'gzip,aws-chunked',
        ...(hasTrailer && { 'x-amz-trailer': 'x-amz-checksum-sha1' }),
      };
      const { outgoing, response, signed } = begin('PUT', '/bucket/k', { headers });
      const chunks = isSigned
        ? [HELLO, 'world', ''].map(signed.chunk).join('')
        : `2000\r\n${HELLO}\r\n5\r\nworld\r\n0\r\n`;
      const trailer = isSigned ? signed.trailer(TRAILER) : `${TRAILER}\r\n`;
      outgoing.end(damage(`${chunks}${hasTrailer ? trailer : ''}\r\n`));
      return (await reply(await response)).outcome;
    };
    const forged = isSigned ? '403 SignatureDoesNotMatch' : '400 BadDigest';
    expect(await upload((body) => body.replace('world', 'wOrld'))).toEqual(forged);
    expect(await upload((body) => body.slice(0, body.indexOf('world') + 7))).toEqual('400 IncompleteBody');
    expect(await upload(String, '8196')).toEqual('400 IncompleteBody');
    expect(await upload(String, '8198')).toEqual('400 IncompleteBody');
    if (isSigned) expect(await upload((body) => body.replace(/;chunk-signature=\w+/g, ''))).toEqual(forged);
    if (hasTrailer) {
      expect(await upload((body) => body.replace(/sha1:../, 'sha1:AA'))).toEqual(forged);
      expect(await upload((body) => body.slice(0, body.indexOf('x-amz')))).toEqual('400 MalformedTrailerError');
    }
    expect(await keys()).toEqual([]);
    expect(await upload(String)).toEqual('200');
    expect(await text('k')).toEqual(`${HELLO}world`);
    expect((await s3.headObject({ Bucket, Key: 'k' })).ContentEncoding).toEqual('gzip');
  });
}

tap.test("chunk and trailer signatures agree with the example in AWS's documentation", async () => {
  const scope = '20130524/us-east-1/s3/aws4_request';
  let key = Buffer.from('AWS4wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY');
  for (const step of scope.split('/')) key = createHmac('sha256', key).update(step).digest();
  const signature = '106e2a8a18243abcf37539882f36619c00e2dfc72633413f02d3b74544bfeb8e';
  const signatures = new ChunkSignatures(new HmacKey('sha256', key), {
    scope,
    timestamp: '20130524T000000Z',
    signature,
  });
  const decoder = new AwsChunkedDecoder(() => {}, signatures);
  const lines = [
    '10000;chunk-signature=b474d8862b1487a5145d686f57f013e54db672cee1c953b3010fb58501ef5aa2',
    'a'.repeat(65_536),
    '400;chunk-signature=1c1344b170168f8e65b41376b44b20fe354e373826ccbbe2c1d40a8cae51e5c7',
    'a'.repeat(1024),
    '0;chunk-signature=2ca2aba2005185cf7159c6277faf83795951dd77a3a99e6e65d5c9f85863f992',
    'x-amz-checksum-crc32c:sOO8/Q==',
    'x-amz-trailer-signature:d81f82fc3505edab99d459891051a732e8730629a2e4a59689829ca17fe2e435',
  ];
  decoder.write(Buffer.from(`${lines.join('\r\n')}\r\n\r\n`));
  expect([...decoder.end()]).toEqual([['x-amz-checksum-crc32c', 'sOO8/Q==']]);
});

tap.test('an aws-chunked body that does not name its form is refused, not stored with its framing', async () => {
  const { send } = await openServer();
  const headers = { 'content-encoding': 'aws-chunked', 'x-amz-decoded-content-length': '1' };
  const { outcome } = await send('PUT', '/bucket/k', { headers, body: '1\r\nx\r\n0\r\n\r\n' });
  expect(outcome).toEqual('400 InvalidArgument');
});

tap.test('the decoder gives the same bytes however its input is cut', async () => {
  const patterns = fc.array(fc.uint8Array({ minLength: 1, maxLength: 40 }), { maxLength: 3 });
  const property = fc.property(patterns, fc.integer({ min: 1, max: 50 }), (given, step) => {
    const data = given.map((bytes, index) => Buffer.alloc(bytes.length + (index < given.length - 1 ? 8192 : 0), bytes));
    const framed = data.flatMap((chunk) => [`${chunk.length.toString(16)}\r\n`, chunk, '\r\n']);
    const input = Buffer.concat([...framed, '0\r\na:b\r\n\r\n'].map((piece) => Buffer.from(piece)));
    const output: Buffer[] = [];
    const decoder = new AwsChunkedDecoder((piece) => output.push(piece));
    for (let at = 0; at < input.length; at += step) decoder.write(input.subarray(at, at + step));
    expect([...decoder.end()]).toEqual([['a', 'b']]);
    expect(Buffer.concat(output).equals(Buffer.concat(data))).toBeTrue();
  });
  fc.assert(property, { seed: 1 });
});

tap.test('the decoder meets nonsense with an S3 error', async () => {
  const pieces = fc.array(fc.constantFrom('1', 'f', '\r\n', '\n', ';', 'x', '-1', ':', 'z'.repeat(2000)));
  const property = fc.property(pieces, (input) => {
    const decoder = new AwsChunkedDecoder(() => {});
    expect(() => {
      decoder.write(Buffer.from(input.join('')));
      decoder.end();
    }).toThrow(S3Error);
  });
  fc.assert(property, { seed: 1 });
});

tap.test("each of the SDK's checksums is verified and returned, for a buffer and for a stream", async () => {
  const { s3, bytes } = await openServer();
  const data = randomBytes(150_003);
  for (const ChecksumAlgorithm of algorithms) {
    for (const Body of [data, Readable.from([data.subarray(0, 70_001), data.subarray(70_001)])]) {
      const put = await s3.putObject({ Bucket, Key: 'k', Body, ContentLength: data.length, ChecksumAlgorithm });
      const head = await s3.headObject({ Bucket, Key: 'k', ChecksumMode: 'ENABLED' });
      expect(head[`Checksum${ChecksumAlgorithm}`]).toBeTypeofString();
      expect(head[`Checksum${ChecksumAlgorithm}`]).toEqual(put[`Checksum${ChecksumAlgorithm}`]);
      expect(head.ContentEncoding).toBeUndefined();
      expect((await bytes('k')).equals(data)).toBeTrue();
    }
  }
});

tap.test('a wrong digest is refused and leaves the old object untouched', async () => {
  const { s3, put, text, send } = await openServer();
  await put('k', 'old');
  const zeros = (bytes: number) => Buffer.alloc(bytes).toString('base64');
  const attempt = (digest: object) => outcome(s3.putObject({ Bucket, Key: 'k', Body: 'new', ...digest }));
  for (const [name, bytes] of Object.entries(ALGORITHMS)) {
    expect(await attempt({ [`Checksum${name}`]: zeros(bytes) })).toEqual('400 BadDigest');
  }
  expect(await attempt({ ContentMD5: zeros(16) })).toEqual('400 BadDigest');
  expect(await attempt({ ContentMD5: 'short' })).toEqual('400 InvalidDigest');
  expect(await attempt({ ChecksumCRC32: 'short' })).toEqual('400 BadDigest');
  const headers = { 'x-amz-content-sha256': hash('sha256', 'other') };
  expect((await send('PUT', '/bucket/k', { body: 'new', headers })).outcome).toEqual('400 XAmzContentSHA256Mismatch');
  expect(await text('k')).toEqual('old');
});

tap.test('a ranged GET with checksum mode on has no whole-object checksum', async () => {
  const { s3, put } = await openServer();
  await put('k', '0123456789');
  const part = await s3.getObject({ Bucket, Key: 'k', Range: 'bytes=1-2', ChecksumMode: 'ENABLED' });
  expect([part.ChecksumCRC32, await part.Body?.transformToString()]).toEqual([undefined, '12']);
});

tap.test('an empty body is stored, with its CRC32 or with Expect: 100-continue', async () => {
  const { s3, begin, keys } = await openServer();
  await s3.putObject({ Bucket, Key: 'a', Body: Buffer.alloc(0), ChecksumCRC32: 'AAAAAA==' });
  const { outgoing, response } = begin('PUT', '/bucket/b', {
    headers: { expect: '100-continue', 'content-length': '0' },
  });
  await once(outgoing, 'continue');
  outgoing.end();
  expect((await reply(await response)).outcome).toEqual('200');
  expect(await keys()).toEqual(['a', 'b']);
});

tap.test('XML with a DOCTYPE, or nested or sized past the limit, is refused; a BOM is not', async () => {
  const { send, begin } = await openServer();
  const post = async (body: string | Buffer) =>
    (await send('POST', '/bucket?delete', { body, headers: { 'content-md5': hash('md5', body, 'base64') } })).outcome;
  const valid = '<Delete><Object><Key>k</Key></Object></Delete>';
  expect(await post(`\ufeff${valid}`)).toEqual('200');
  expect(await post(Buffer.from(`\ufeff${valid}`, 'utf16le'))).toEqual('200');
  const padded = (padding: string) => valid.replace('</Delete>', `${padding}</Delete>`);
  const deep = padded('<a>'.repeat(40) + '</a>'.repeat(40));
  for (const body of [`<!DOCTYPE Delete>${valid}`, deep, padded('<a/>'.repeat(100_000)), '', '<Delete>', '<Other/>']) {
    expect(await post(body)).toEqual('400 MalformedXML');
  }
  const headers = { 'content-length': '9000000', 'content-md5': hash('md5', '', 'base64'), expect: '100-continue' };
  const { response } = begin('POST', '/bucket?delete', { headers });
  expect((await reply(await response)).outcome).toEqual('400 MaxMessageLengthExceeded');
});

tap.test('only the last chunk of a streamed upload may be under 8 KiB', async () => {
  const { s3, connect } = await openServer();
  const upload = (client: typeof s3, ...sizes: number[]) => {
    const Body = Readable.from(sizes.map((size) => Buffer.alloc(size)));
    return outcome(client.putObject({ Bucket, Key: 'k', Body, ContentLength: sizes.reduce((a, b) => a + b) }));
  };
  expect(await upload(s3, 8191, 1)).toEqual('403 InvalidChunkSizeError');
  expect(await upload(s3, 8192, 1)).toEqual('200');
  expect(await upload(connect({ requestStreamBufferSize: 8192 }), 1, 1, 1)).toEqual('200');
});

tap.test('x-amz-sdk-checksum-algorithm must name the checksum that is sent', async () => {
  const { s3, send } = await openServer();
  const put = async (more: object) => {
    const headers = { 'x-amz-sdk-checksum-algorithm': 'SHA1', ...more };
    return (await send('PUT', '/bucket/k', { body: 'x', headers })).outcome;
  };
  const ChecksumSHA256 = hash('sha256', 'x', 'base64');
  expect(await put({})).toEqual('400 InvalidRequest');
  expect(await put({ 'x-amz-checksum-sha256': ChecksumSHA256 })).toEqual('400 BadDigest');
  expect(await put({ 'x-amz-checksum-sha1': hash('sha1', 'x', 'base64') })).toEqual('200');
  expect(await outcome(s3.putObject({ Bucket, Key: 'k', Body: 'x', ChecksumSHA256 }))).toEqual('200');
});

for (const name of ['MD5', 'SHA512'] as const) {
  tap.test(`an ${name} checksum is verified and returned, whole and as a composite of parts`, async () => {
    const { s3 } = await openServer();
    const [at, field] = [{ Bucket, Key: 'k' }, `Checksum${name}`] as const;
    const sum = { [field]: hash(name, 'x', 'base64') };
    expect(await outcome(s3.putObject({ ...at, Body: 'y', ...sum }))).toEqual('400 BadDigest');
    await s3.putObject({ ...at, Body: 'x', ...sum });
    expect((await s3.getObjectAttributes({ ...at, ObjectAttributes: ['Checksum'] })).Checksum).toMatchObject(sum);

    const { UploadId } = await s3.createMultipartUpload({ ...at, ChecksumAlgorithm: name });
    const { ETag } = await s3.uploadPart({ ...at, UploadId, PartNumber: 1, Body: 'x', ...sum });
    const MultipartUpload = { Parts: [{ PartNumber: 1, ETag, ...sum }] };
    const completed = await s3.completeMultipartUpload({ ...at, UploadId, MultipartUpload });
    expect(completed[field]).toEqual(`${hash(name, hash(name, 'x', 'buffer'), 'base64')}-1`);
  });
}

export default tap.start();
