import type { CORSRule } from '@aws-sdk/client-s3';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, openServer, outcome } from '../open-server.js';
import { fetched } from './post-form.js';

const vary = 'Origin, Access-Control-Request-Headers, Access-Control-Request-Method';
const origin = 'https://app.example.com';
const RULES: CORSRule[] = [
  {
    ID: 'app',
    AllowedOrigins: ['https://*.example.com'],
    AllowedMethods: ['PUT', 'POST'],
    AllowedHeaders: ['Content-Type', 'X-Amz-*'],
    ExposeHeaders: ['ETag', 'x-amz-version-id'],
    MaxAgeSeconds: 60,
  },
  { AllowedOrigins: ['*'], AllowedMethods: ['GET'] },
];

/** The outcome, and the CORS headers without their prefix. */
async function ask(url: string, method: string, headers: Record<string, string>) {
  const answer = await fetched(url, { method, headers });
  const cors = Object.entries(answer.headers).filter(([name]) => /^(access-control-|vary)/.test(name));
  return {
    outcome: answer.outcome,
    ...Object.fromEntries(cors.map(([name, value]) => [name.replace('access-control-', ''), value])),
  };
}

const preflight = (url: string, from: string, method: string, names = '') =>
  ask(url, 'OPTIONS', {
    origin: from,
    'access-control-request-method': method,
    'access-control-request-headers': names,
  });

tap.test('CORS rules are stored, read back and deleted', async () => {
  const { s3 } = await openServer();
  expect(await outcome(s3.getBucketCors({ Bucket }))).toEqual('404 NoSuchCORSConfiguration');
  await s3.putBucketCors({ Bucket, CORSConfiguration: { CORSRules: RULES } });
  expect((await s3.getBucketCors({ Bucket })).CORSRules).toEqual(RULES);
  expect(await outcome(s3.deleteBucketCors({ Bucket }))).toEqual('204');
  expect(await outcome(s3.getBucketCors({ Bucket }))).toEqual('404 NoSuchCORSConfiguration');
});

tap.test('rules that S3 refuses are refused', async () => {
  const { s3 } = await openServer();
  const put = (change: Partial<CORSRule>, count = 1) =>
    outcome(
      s3.putBucketCors({ Bucket, CORSConfiguration: { CORSRules: Array(count).fill({ ...RULES[1], ...change }) } }),
    );
  expect(await put({}, 100)).toEqual('200');
  expect([await put({}, 101), await put({}, 0), await put({ AllowedOrigins: [] })]).toEqual(
    Array(3).fill('400 MalformedXML'),
  );
  expect(await put({ AllowedOrigins: ['a'.repeat(66_000)] })).toEqual('400 MaxMessageLengthExceeded');
  const changes = [
    { AllowedMethods: ['OPTIONS'] },
    { AllowedOrigins: ['*.*'] },
    { AllowedHeaders: ['*-*'] },
    { ExposeHeaders: ['x-*'] },
    { ExposeHeaders: ['a\nb'] },
  ];
  for (const change of changes) expect(await put(change)).toEqual('400 InvalidRequest');
});

tap.test('a preflight is answered by the first rule that allows its origin, method and headers', async () => {
  const { s3, url } = await openServer();
  const object = `${url}/bucket/k?X-Amz-Signature=unchecked`;
  expect((await preflight(object, origin, 'PUT')).outcome).toEqual('403 AccessForbidden');
  await s3.putBucketCors({ Bucket, CORSConfiguration: { CORSRules: RULES } });
  expect(await preflight(object, origin, 'PUT', 'Content-Type,x-amz-acl')).toEqual({
    outcome: '200',
    'allow-origin': origin,
    'allow-credentials': 'true',
    'allow-methods': 'PUT, POST',
    'allow-headers': 'content-type, x-amz-acl',
    'expose-headers': 'ETag, x-amz-version-id',
    'max-age': '60',
    vary,
  });
  expect(await preflight(object, origin, 'GET')).toEqual({
    outcome: '200',
    'allow-origin': '*',
    'allow-methods': 'GET',
    vary,
  });
  const refused = { outcome: '403 AccessForbidden', vary };
  expect(await preflight(object, origin, 'DELETE')).toEqual(refused);
  expect(await preflight(object, origin, 'PUT', 'content-type, range')).toEqual(refused);
  expect(await preflight(object, `${origin}.test`, 'PUT')).toEqual(refused);
  expect(await ask(object, 'OPTIONS', { origin })).toEqual({ outcome: '400 BadRequest' });
});

tap.test('answers and errors carry CORS headers for an allowed origin, and only Vary for another', async () => {
  const { s3, url, send } = await openServer();
  await s3.putBucketCors({ Bucket, CORSConfiguration: { CORSRules: RULES } });
  const stored = await send('PUT', '/bucket/k', { unsignedHeaders: { origin } });
  expect(stored).toMatchObject({ outcome: '200', headers: { 'access-control-allow-origin': origin, vary } });
  expect(await ask(`${url}/bucket/k`, 'PUT', { origin })).toMatchObject({
    outcome: '403 AccessDenied',
    'allow-origin': origin,
  });
  expect(await ask(`${url}/bucket/k`, 'PUT', { origin: 'https://example.org' })).toEqual({
    outcome: '403 AccessDenied',
    vary,
  });
});

tap.test("the server's rule serves whatever has no rules of its own", async () => {
  const { s3, url } = await openServer({ cors: { enabled: true } });
  for (const path of ['/', '/missing', '/bucket/k']) {
    expect(await preflight(url + path, origin, 'DELETE', 'authorization')).toMatchObject({
      outcome: '200',
      'allow-origin': '*',
      'allow-headers': 'authorization',
    });
  }
  await s3.putBucketCors({ Bucket, CORSConfiguration: { CORSRules: RULES } });
  expect((await preflight(`${url}/bucket/k`, origin, 'DELETE')).outcome).toEqual('403 AccessForbidden');
});

tap.test("the server's rule names the origin when it allows credentials", async () => {
  const { url } = await openServer({ cors: { enabled: true, allowedOrigins: ['*'], allowCredentials: true } });
  expect(await preflight(url, origin, 'GET')).toMatchObject({ 'allow-origin': origin, 'allow-credentials': 'true' });
});

export default tap.start();
