// biome-ignore-all lint/suspicious/noTemplateCurlyInString: ${filename} is S3's own variable
import { hash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import fc from 'fast-check';
import { parsePolicy } from '../../../ts/server/post/parse-policy.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, MiB, openServer, reply, watchBlobs } from '../open-server.js';
import { type Fields, FORM_END, FORM_TYPE, fetched, formStart, inAnHour, post, signV2, signV4 } from './post-form.js';

const withConditions = (...conditions: unknown[]) =>
  signV2(JSON.stringify({ expiration: inAnHour(), conditions: [{ bucket: Bucket }, ...conditions] }));

function beginPost(port: number) {
  const outgoing = request({ host: '127.0.0.1', port, method: 'POST', path: '/bucket', headers: FORM_TYPE });
  return outgoing.on('error', () => {});
}

tap.test('a SigV4 form stores its file with its headers, metadata and checksum', async () => {
  const { url, s3, text } = await openServer();
  const ChecksumSHA256 = hash('sha256', 'hello', 'base64');
  const fields = { key: 'a/é b', 'Content-Type': 'text/plain', 'Cache-Control': 'no-cache', 'x-amz-meta-Who': 'me' };
  const answer = await post(url, signV4({ ...fields, 'x-amz-checksum-sha256': ChecksumSHA256 }));
  expect(answer.outcome).toEqual('204');
  expect(answer.headers).toMatchObject({ etag: `"${hash('md5', 'hello')}"`, location: `${url}/bucket/a%2F%C3%A9%20b` });
  expect(await text('a/é b')).toEqual('hello');
  expect(await s3.headObject({ Bucket, Key: 'a/é b', ChecksumMode: 'ENABLED' })).toMatchObject({
    ContentType: 'text/plain',
    CacheControl: 'no-cache',
    Metadata: { who: 'me' },
    ChecksumSHA256,
  });
});

tap.test('the tags, storage class and encryption of a form reach its object', async () => {
  const { url, s3 } = await openServer();
  const tagging = '<Tagging><TagSet><Tag><Key>a b</Key><Value>1+1=2</Value></Tag></TagSet></Tagging>';
  const fields = { key: 'k', tagging, 'x-amz-storage-class': 'STANDARD_IA', 'x-amz-server-side-encryption': 'aws:kms' };
  expect((await post(url, signV4(fields))).headers['x-amz-server-side-encryption']).toEqual('aws:kms');
  expect((await s3.getObjectTagging({ Bucket, Key: 'k' })).TagSet).toEqual([{ Key: 'a b', Value: '1+1=2' }]);
  expect((await s3.headObject({ Bucket, Key: 'k' })).StorageClass).toEqual('STANDARD_IA');
});

tap.test('anyone may post to a bucket that is publicly writable, and the acl field decides who may read', async () => {
  const { url, s3 } = await openServer();
  await s3.putBucketAcl({ Bucket, ACL: 'public-read-write' });
  expect((await post(url, { key: 'anonymous' })).outcome).toEqual('204');
  for (const acl of ['public-read', 'private']) await post(url, signV4({ key: acl, acl }));
  expect((await fetched(`${url}/bucket/public-read`)).text).toEqual('hello');
  expect((await fetched(`${url}/bucket/private`)).outcome).toEqual('403 AccessDenied');
});

tap.test("a bucket policy sees a form's key and fields", async () => {
  const { url, s3 } = await openServer();
  const Condition = { StringEquals: { 's3:x-amz-acl': 'public-read' } };
  const deny = {
    Effect: 'Deny',
    Principal: '*',
    Action: 's3:PutObject',
    Resource: 'arn:aws:s3:::bucket/in/*',
    Condition,
  };
  await s3.putBucketPolicy({ Bucket, Policy: JSON.stringify({ Version: '2012-10-17', Statement: [deny] }) });
  const send = async (key: string, acl: string) => (await post(url, signV4({ key, acl }))).outcome;
  expect(await send('in/k', 'public-read')).toEqual('403 AccessDenied');
  expect([await send('in/k', 'private'), await send('k', 'public-read')]).toEqual(['204', '204']);
});

tap.test('a bucket policy can refuse forms that are signed with SigV2', async () => {
  const { url, s3 } = await openServer();
  const Condition = { StringNotEquals: { 's3:signatureversion': 'AWS4-HMAC-SHA256' } };
  const deny = { Effect: 'Deny', Principal: '*', Action: 's3:PutObject', Resource: 'arn:aws:s3:::bucket/*', Condition };
  await s3.putBucketPolicy({ Bucket, Policy: JSON.stringify({ Version: '2012-10-17', Statement: [deny] }) });
  expect((await post(url, signV4({ key: 'k' }))).outcome).toEqual('204');
  expect((await post(url, { key: 'k', ...withConditions({ key: 'k' }) })).outcome).toEqual('403 AccessDenied');
});

tap.test('a bucket policy can refuse forms that were signed too long ago', async () => {
  const { url, s3, server } = await openServer();
  const Condition = { NumericGreaterThan: { 's3:signatureAge': 600_000 }, StringEquals: { 's3:authType': 'POST' } };
  const deny = { Effect: 'Deny', Principal: '*', Action: 's3:PutObject', Resource: 'arn:aws:s3:::bucket/*', Condition };
  await s3.putBucketPolicy({ Bucket, Policy: JSON.stringify({ Version: '2012-10-17', Statement: [deny] }) });
  const form = signV4({ key: 'k' });
  expect((await post(url, form)).outcome).toEqual('204');
  await server.clock.advance('11m');
  expect((await post(url, form)).outcome).toEqual('403 AccessDenied');
});

tap.test('a file of several segments, or of no bytes, is stored whole', async () => {
  const { url, bytes } = await openServer();
  for (const file of [randomBytes(9 * MiB + 1), randomBytes(4 * MiB), Buffer.alloc(0)]) {
    expect((await post(url, signV4({ key: 'k' }), file)).headers.etag).toEqual(`"${hash('md5', file)}"`);
    expect((await bytes('k')).equals(file)).toBeTrue();
  }
});

tap.test("the file's name replaces ${filename} in every field, before the policy is checked", async () => {
  const { url, s3 } = await openServer();
  const signed = withConditions({ key: 'in/$& ü.txt' }, ['starts-with', '$x-amz-meta-name', '$&']);
  const fields = { key: 'in/${filename}', 'x-amz-meta-name': '${filename}', ...signed };
  expect((await post(url, fields, 'x', 'C:\\Users\\me\\$& ü.txt')).outcome).toEqual('204');
  expect((await s3.headObject({ Bucket, Key: 'in/$& ü.txt' })).ContentLength).toEqual(1);
});

const KEY = { key: 'k' };
const IMAGE = ['starts-with', '$Content-Type', 'image/'];
const policyOf = (text: string) => ({ ...KEY, ...signV2(text.replace('SOON', inAnHour())) });
const FORMS: [string, () => Fields, string][] = [
  ['names in any case', () => ({ kEy: 'k', ...withConditions(['EQ', '$KEY', 'k']) }), '204'],
  ['an x-ignore- field', () => ({ ...signV4(KEY), 'x-ignore-me': '1' }), '204'],
  ['a missing field that may be anything', () => signV4(KEY, [['starts-with', '$x-amz-meta-a', '']]), '204'],
  ['a size at both ends of its range', () => signV4(KEY, [['content-length-range', 5, '5']]), '204'],
  [
    'trailing commas in its policy',
    () => policyOf('{"expiration":"SOON","conditions":[{"bucket":"bucket"},{"key":"k"},["starts-with","$a",""],],}'),
    '204',
  ],
  ['another key', () => ({ ...signV4(KEY), key: 'K' }), '403 AccessDenied'],
  ['a key outside its prefix', () => ({ ...KEY, ...withConditions(['starts-with', '$key', 'a']) }), '403 AccessDenied'],
  ['a field with no condition', () => ({ ...signV4(KEY), 'x-amz-meta-a': '1' }), '403 AccessDenied'],
  ['a missing field', () => signV4(KEY, [IMAGE]), '403 AccessDenied'],
  ['a second type', () => ({ ...signV4(KEY, [IMAGE]), 'Content-Type': 'image/png, text/html' }), '403 AccessDenied'],
  ["another bucket's policy", () => signV4({ ...KEY, bucket: 'other' }), '403 AccessDenied'],
  ['no bucket in its policy', () => policyOf('{"expiration":"SOON","conditions":[{"key":"k"}]}'), '403 AccessDenied'],
  ['no signature', () => KEY, '403 AccessDenied'],
  ['a file that is too large', () => signV4(KEY, [['content-length-range', 0, 4]]), '400 EntityTooLarge'],
  ['a file that is too small', () => signV4(KEY, [['content-length-range', 6, 9]]), '400 EntityTooSmall'],
  ['a wrong checksum', () => signV4({ ...KEY, 'x-amz-checksum-crc32': 'AAAAAA==' }), '400 BadDigest'],
  ['a wrong Content-MD5', () => signV4({ ...KEY, 'Content-MD5': hash('md5', '', 'base64') }), '400 BadDigest'],
  ['a changed SigV4 policy', () => ({ ...signV4(KEY), Policy: signV4({}).Policy }), '403 SignatureDoesNotMatch'],
  ['a wrong SigV2 signature', () => ({ ...KEY, ...withConditions(KEY), signature: 'x' }), '403 SignatureDoesNotMatch'],
  ['an unknown access key', () => ({ ...KEY, ...withConditions(KEY), AWSAccessKeyId: 'x' }), '403 InvalidAccessKeyId'],
  ['half a signature', () => ({ ...signV4(KEY), 'X-Amz-Signature': '' }), '400 InvalidArgument'],
  ['no key', () => signV4({}), '400 InvalidArgument'],
  ['a long key', () => signV4({ key: 'k'.repeat(1025) }), '400 KeyTooLongError'],
  ['a control character in a header', () => signV4({ ...KEY, 'Cache-Control': 'a\u0001' }), '400 InvalidArgument'],
  ['a field for what we lack', () => signV4({ ...KEY, 'x-amz-website-redirect-location': '/' }), '501 NotImplemented'],
  ['over 20 KiB of fields', () => ({ ...KEY, a: 'a'.repeat(20_480) }), '400 MaxPostPreDataLengthExceededError'],
  ['no expiration', () => policyOf('{"conditions":[]}'), '400 InvalidPolicyDocument'],
  ['a policy that is not JSON', () => policyOf('{'), '400 InvalidPolicyDocument'],
  ['an unknown operator', () => signV4(KEY, [['ends-with', '$key', 'k']]), '400 InvalidPolicyDocument'],
  ['a negative size', () => signV4(KEY, [['content-length-range', -1, 9]]), '400 InvalidPolicyDocument'],
];
for (const [what, fields, expected] of FORMS) {
  tap.test(`a form with ${what} gets ${expected}`, async () => {
    const { url, keys } = await openServer();
    expect((await post(url, fields())).outcome).toEqual(expected);
    expect(await keys()).toEqual(expected === '204' ? ['k'] : []);
  });
}

tap.test("a policy expires by the server's clock, and holds with authentication off too", async () => {
  let now = Date.now();
  const { url } = await openServer({ clock: { now: () => now }, auth: { enabled: false } });
  const fields = signV4(KEY);
  expect((await post(url, fields)).outcome).toEqual('204');
  now += 2 * 3_600_000;
  expect((await post(url, fields)).text).toContain('Policy expired');
  expect((await post(url, KEY)).outcome).toEqual('204');
});

tap.test('a form chooses its answer', async () => {
  const { url } = await openServer();
  const answer = (fields: Fields) => post(url, signV4({ key: 'a&b', ...fields }));
  const etag = hash('md5', 'hello');
  expect(await answer({ success_action_status: '200' })).toMatchObject({ outcome: '200', text: '' });
  expect(await answer({ success_action_status: '404' })).toMatchObject({ outcome: '204' });
  expect(await answer({ success_action_redirect: 'nowhere' })).toMatchObject({ outcome: '204' });
  const created = await answer({ success_action_status: '201' });
  expect(created.outcome).toEqual('201');
  expect(created.text).toContain(`<Bucket>bucket</Bucket><Key>a&amp;b</Key><ETag>&quot;${etag}&quot;</ETag>`);
  expect(await answer({ success_action_redirect: `${url}/done?x=1#top` })).toMatchObject({
    outcome: '303',
    headers: { location: `${url}/done?x=1&bucket=bucket&key=a%26b&etag=%22${etag}%22#top` },
  });
});

tap.test("neither the POST's own headers nor fields after the file reach the object", async () => {
  const { url, s3 } = await openServer();
  const late = '\r\n--edge\r\nContent-Disposition: form-data; name="x-amz-meta-c"\r\n\r\n3';
  const init = { method: 'POST', headers: { ...FORM_TYPE, 'x-amz-meta-a': '1' } };
  const body = `${formStart(signV4(KEY))}hello${late}${FORM_END}`;
  expect((await fetched(`${url}/bucket?x-amz-meta-b=2`, { ...init, body })).outcome).toEqual('204');
  const { Metadata, ContentType } = await s3.headObject({ Bucket, Key: 'k' });
  expect([Metadata, ContentType]).toEqual([{}, 'binary/octet-stream']);
});

tap.test('a file past its range is refused while it is still being sent', async () => {
  const { port } = await openServer();
  const outgoing = beginPost(port);
  outgoing.write(formStart(signV4(KEY, [['content-length-range', 0, 1000]])) + 'x'.repeat(5000));
  expect((await reply((await once(outgoing, 'response'))[0])).outcome).toEqual('400 EntityTooLarge');
  outgoing.destroy();
});

tap.test('a client that goes away in the middle of its file leaves nothing behind', async () => {
  const blobs = watchBlobs();
  const { port, keys } = await openServer();
  const outgoing = beginPost(port);
  outgoing.write(formStart(signV4(KEY)) + 'x'.repeat(5 * MiB));
  await blobs.reach(1);
  outgoing.destroy();
  await blobs.reach(0);
  expect(await keys()).toEqual([]);
});

tap.test('a form that is cut short anywhere, or is no form, is refused', async () => {
  const { url, keys } = await openServer({ auth: { enabled: false } });
  const send = async (body: string, headers: Fields = FORM_TYPE) =>
    (await fetched(`${url}/bucket`, { method: 'POST', headers, body })).outcome;
  const whole = `${formStart(KEY)}hello\r\n--edge--`;
  for (let end = 0; end < whole.length; end++) expect(`${end}: ${await send(whole.slice(0, end))}`).toMatch(/: 400 /);
  expect(await send('key=k', { 'content-type': 'text/plain' })).toEqual('412 PreconditionFailed');
  expect(await send(whole, { 'content-type': 'multipart/form-data' })).toEqual('400 MalformedPOSTRequest');
  expect(await send(whole.replace('"file"', '"other"'))).toEqual('400 InvalidArgument');
  expect(await send(' '.repeat(2 * MiB))).toEqual('400 MaxPostPreDataLengthExceededError');
  expect(await keys()).toEqual([]);
  expect(await send(whole)).toEqual('204');
});

tap.test('any text survives in a policy, and any JSON is a policy or an InvalidPolicyDocument', async () => {
  const expiration = inAnHour();
  const parse = (text: string) => parsePolicy(Buffer.from(text).toString('base64'));
  const awkward = fc.string({ unit: fc.constantFrom('\\', '"', '$', 'v', ',', ']', '}', ' ', 'é') });
  fc.assert(
    fc.property(awkward, fc.jsonValue(), (value, junk) => {
      expect(parse(JSON.stringify({ expiration, conditions: [{ a: value }] })).conditions[0].value).toEqual(value);
      try {
        parse(JSON.stringify({ expiration, conditions: [junk] }));
      } catch (error) {
        expect(error).toMatchObject({ code: 'InvalidPolicyDocument' });
      }
    }),
    { seed: 1 },
  );
  expect(parse(`{"expiration":"${expiration}","conditions":[{"a":"\\$\\v"}]}`).conditions[0].value).toEqual('$\v');
});

export default tap.start();
