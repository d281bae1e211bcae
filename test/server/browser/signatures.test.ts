import { createHmac, hash } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import fc from 'fast-check';
import { HmacKey } from '../../../ts/server/auth/hmac-key.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, openServer, reply } from '../open-server.js';
import { credentials, sign } from '../sign.js';
import { fetched } from './post-form.js';

const AWS = { accessKeyId: 'AKIAIOSFODNN7EXAMPLE', secretAccessKey: 'wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY' };
const SCOPE = `${AWS.accessKeyId}/20130524/us-east-1/s3/aws4_request`;
const MAY_2013 = '2013-05-24T00:00:00Z';

type Headers = Record<string, string | string[]>;
type Example = [name: string, time: string, request: string, headers: Headers];

const v2 = (name: string, line: string, date: string, signature: string, headers: Headers = {}): Example => [
  `SigV2 ${name}`,
  date,
  line,
  { host: 'johnsmith.s3.amazonaws.com', date, authorization: `AWS ${AWS.accessKeyId}:${signature}`, ...headers },
];

function v4(name: string, line: string, signature: string, more: Headers = {}): Example {
  const host = 'examplebucket.s3.amazonaws.com';
  const headers = { host, 'x-amz-date': '20130524T000000Z', 'x-amz-content-sha256': hash('sha256', ''), ...more };
  const names = Object.keys(headers).sort().join(';');
  const authorization = `AWS4-HMAC-SHA256 Credential=${SCOPE},SignedHeaders=${names},Signature=${signature}`;
  return [`SigV4 ${name}`, MAY_2013, line, { ...headers, authorization }];
}

/** The worked examples of S3's documentation. Their hosts are only text in a header. */
const EXAMPLES: Example[] = [
  v2('GET', 'GET /photos/puppy.jpg', 'Tue, 27 Mar 2007 19:36:42 +0000', 'bWq2s1WEIj+Ydj0vQ697zp+IXMU='),
  v2('PUT', 'PUT /photos/puppy.jpg', 'Tue, 27 Mar 2007 21:15:45 +0000', 'MyyxeRY7whkBe+bq8fHCL/2kKUg=', {
    'content-type': 'image/jpeg',
  }),
  v2(
    'listing',
    'GET /?prefix=photos&max-keys=50&marker=puppy',
    'Tue, 27 Mar 2007 19:42:41 +0000',
    'htDYFYduRNen8P9ZfE/s9SuKy0U=',
  ),
  v2('subresource', 'GET /?acl', 'Tue, 27 Mar 2007 19:44:46 +0000', 'c2WLPFtWHVgbEmeEG93a4cG37dM='),
  v2(
    'upload with metadata',
    'PUT /db-backup.dat.gz',
    'Tue, 27 Mar 2007 21:06:08 +0000',
    'ilyl83RwaSoYIEdixDQcA4OnAnc=',
    {
      host: 'static.johnsmith.net.s3.amazonaws.com',
      'x-amz-acl': 'public-read',
      'content-type': 'application/x-download',
      'Content-MD5': '4gJE4saaMU4BqNR0kLY+lw==',
      'X-Amz-Meta-ReviewedBy': ['joe@johnsmith.net', 'jane@johnsmith.net'],
      'X-Amz-Meta-FileChecksum': '0x02661779',
      'X-Amz-Meta-ChecksumAlgorithm': 'crc32',
      'Content-Encoding': 'gzip',
    },
  ),
  v2('list of buckets', 'GET /', 'Wed, 28 Mar 2007 01:29:59 +0000', 'qGdzdERIC03wnaRNKh6OqZehG9s=', {
    host: 's3.amazonaws.com',
  }),
  v2(
    'Unicode key',
    'GET /dictionary/fran%C3%A7ais/pr%c3%a9f%c3%a8re',
    'Wed, 28 Mar 2007 01:49:49 +0000',
    'DNEZGsoieTZ92F3bUfSPQcbGmlM=',
    {
      host: 's3.amazonaws.com',
    },
  ),
  [
    'SigV2 presigned URL',
    '2007-03-29T03:00:00Z',
    `GET /photos/puppy.jpg?AWSAccessKeyId=${AWS.accessKeyId}&Signature=NpgCjnDzrM%2BWFzoENXmpNDUsSn8%3D&Expires=1175139620`,
    { host: 'johnsmith.s3.amazonaws.com' },
  ],
  v4('GET', 'GET /test.txt', 'f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41', {
    range: 'bytes=0-9',
  }),
  v4('PUT', 'PUT /test$file.text', '98ad721746da40c64f1a55b78f14c238d841ea1380cd77a1b5971af0ece108bd', {
    date: 'Fri, 24 May 2013 00:00:00 GMT',
    'x-amz-storage-class': 'REDUCED_REDUNDANCY',
    'x-amz-content-sha256': hash('sha256', 'Welcome to Amazon S3.'),
  }),
  v4('subresource', 'GET /?lifecycle', 'fea454ca298b7da1c68078a5d1bdbfbbe0d65c699e0f91ac7a200a0136783543'),
  v4('listing', 'GET /?max-keys=2&prefix=J', '34b48302e7b5fa45bde8084f4b7868a86f0a534bc59db6670ed5711ef69dc6f7'),
  [
    'SigV4 presigned URL',
    MAY_2013,
    `GET /test.txt?X-Amz-Algorithm=AWS4-HMAC-SHA256&X-Amz-Credential=${encodeURIComponent(SCOPE)}&X-Amz-Date=20130524T000000Z&X-Amz-Expires=86400&X-Amz-SignedHeaders=host&X-Amz-Signature=aeeed9bbccd4d02ee5c0109b86d86835f995330da4c265957d157751f604d404`,
    { host: 'examplebucket.s3.amazonaws.com' },
  ],
];

async function sendRaw(port: number, line: string, headers: Headers) {
  const [method, path] = line.split(' ');
  const outgoing = request({ host: '127.0.0.1', port, method, path, headers, agent: false }).end();
  return (await reply((await once(outgoing, 'response'))[0])).outcome;
}

for (const [name, time, line, headers] of EXAMPLES) {
  tap.test(`AWS's example of a ${name} is accepted with its secret, and with no other`, async () => {
    const withSecret = async (secretAccessKey: string) => {
      const { port, server } = await openServer({
        auth: { credentials: [{ ...AWS, secretAccessKey }] },
        server: { domains: ['s3.amazonaws.com'] },
        clock: { now: () => Date.parse(time) },
      });
      // A fault is met only by a request whose signature is good.
      server.faults.add({ error: 'SlowDown' });
      return sendRaw(port, line, headers);
    };
    expect(await withSecret(AWS.secretAccessKey)).toEqual('503 SlowDown');
    expect(await withSecret('another')).toEqual('403 SignatureDoesNotMatch');
  });
}

const signV2 = (text: string) => createHmac('sha1', credentials.secretAccessKey).update(text).digest('base64');

tap.test('SigV2 takes its time from x-amz-date before Date, within 15 minutes', async () => {
  const now = Date.UTC(2030, 0, 1);
  const { port } = await openServer({ clock: { now: () => now } });
  const at = (seconds: number) => {
    const time = new Date(now + seconds * 1000).toUTCString();
    const authorization = `AWS tester:${signV2(`GET\n\n\n\nx-amz-date:${time}\n/bucket/`)}`;
    return sendRaw(port, 'GET /bucket', { authorization, 'x-amz-date': time, date: new Date(now).toUTCString() });
  };
  expect([await at(-900), await at(900)]).toEqual(['200', '200']);
  expect([await at(-901), await at(901)]).toEqual(['403 RequestTimeTooSkewed', '403 RequestTimeTooSkewed']);
  expect(await sendRaw(port, 'GET /', { authorization: 'AWS tester:c2ln' })).toEqual('403 AccessDenied');
  expect(await sendRaw(port, 'GET /', { authorization: 'AWS tester' })).toEqual('400 InvalidArgument');
});

tap.test('a SigV2 URL holds for what it signs until it expires', async () => {
  let now = Date.now();
  const { url, s3 } = await openServer({ clock: { now: () => now } });
  const expires = Math.floor(now / 1000) + 60;
  const signature = encodeURIComponent(signV2(`PUT\n\n\n${expires}\nx-amz-meta-a:1\n/bucket/a%20b`));
  const link = `${url}/bucket/a%20b?AWSAccessKeyId=tester&Signature=${signature}&x-amz-meta-a=1&Expires=${expires}`;
  const put = async (target: string, headers = {}) => (await fetched(target, { method: 'PUT', headers })).outcome;
  expect(await put(link)).toEqual('200');
  expect((await s3.headObject({ Bucket, Key: 'a b' })).Metadata).toEqual({ a: '1' });
  for (const changed of [`${link}0`, `${link}&acl`, `${link}&legal-hold`, `${link}&x-amz-acl=public-read`]) {
    expect(await put(changed)).toEqual('403 SignatureDoesNotMatch');
  }
  expect(await put(link, { 'content-type': 'text/html' })).toEqual('403 SignatureDoesNotMatch');
  now += 61_000;
  expect(await put(link)).toEqual('403 AccessDenied');
});

tap.test('a signed header may travel in the query alone', async () => {
  const { port } = await openServer();
  const path = '/bucket/k?x-amz-meta-a=1';
  const signed = sign('PUT', path, { headers: { host: `127.0.0.1:${port}`, 'x-amz-meta-a': '1' } });
  const { 'x-amz-meta-a': _, ...headers } = signed.headers;
  expect(await sendRaw(port, `PUT ${path}`, headers)).toEqual('200');
  expect(await sendRaw(port, `PUT ${path}`, { ...headers, 'x-amz-meta-a': '2' })).toEqual('403 SignatureDoesNotMatch');
});

tap.test("HmacKey agrees with Node's HMAC for any key and any run of texts", async () => {
  const bytes = fc.uint8Array({ maxLength: 150, size: 'max' }).map((array) => Buffer.from(array));
  const forms = fc.constantFrom(['sha256', 'hex'] as const, ['sha1', 'base64'] as const);
  fc.assert(
    fc.property(forms, bytes, fc.array(bytes), ([algorithm, encoding], secret, texts) => {
      const key = new HmacKey(algorithm, secret);
      for (const text of texts) {
        const signature = createHmac(algorithm, secret).update(text).digest(encoding);
        expect(key.signed(text.toString('latin1'), signature)).toBeTrue();
        expect(key.signed(`${text.toString('latin1')}\0`, signature)).toBeFalse();
      }
    }),
    { seed: 1 },
  );
});

export default tap.start();
