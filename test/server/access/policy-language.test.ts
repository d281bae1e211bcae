import fc from 'fast-check';
import { BUCKET_ACTIONS, OBJECT_ACTIONS } from '../../../ts/server/access/policy/actions.js';
import { policyOf as cachedPolicy, parsePolicy } from '../../../ts/server/access/policy/index.js';
import { tokenise, wildcard } from '../../../ts/server/access/policy/wildcard.js';
import { ROUTES } from '../../../ts/server/http/routes.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { allow, BUCKET, deny, OBJECTS, policyOf } from './open-shared.js';

const owner = { id: 'owner', displayName: 'owner' };
const bucket = { id: '1', name: 'bucket', owner, region: 'us-east-1', createdAt: 0 };

/** Asks about an upload from 192.0.2.7 at noon on 1 June 2030. Nothing is sent anywhere. */
function decide(text: string, { headers = {}, key = 'key', action = 's3:PutObject' } = {}) {
  const request = {
    method: 'PUT',
    headers,
    query: new Map(),
    incoming: { headers, socket: { remoteAddress: '::ffff:192.0.2.7' } },
  };
  const settings = { clock: { now: () => Date.UTC(2030, 5, 1, 12) } };
  const context = { request, settings, identity: { account: { id: 'ann', displayName: 'Ann' } } };
  return parsePolicy(text, 'bucket').decide({ context: context as never, action, bucket, key, headers });
}

tap.test('a wildcard matches what the same regular expression does', async () => {
  const text = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 9 });
  const property = fc.property(
    text('a', 'b', '😀', '*', '*', '?'),
    text('a', 'a', 'b', '😀', '\n'),
    (pattern, value) => {
      const oracle = new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`, 'su');
      return wildcard(tokenise(pattern))(value) === oracle.test(value);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

tap.test('a pattern that would keep a backtracking matcher busy for ever is answered', async () => {
  const matches = wildcard(tokenise(`${'*a?'.repeat(2000)}*b*`));
  expect([matches('a'.repeat(60_000)), matches(`${'a'.repeat(60_000)}b`)]).toEqual([false, true]);
});

const referer = { referer: 'https://example.com/a' };
const tagged = { 'x-amz-tagging': 'team=red&stage=dev' };
const kms = { 'x-amz-server-side-encryption-aws-kms-key-id': 'arn:aws:kms:eu-west-1:111:key/a:b' };
const CONDITIONS: [operator: string, key: string, values: unknown, headers: object, holds: boolean][] = [
  ['StringEquals', 'AWS:REFERER', ['x', 'https://example.com/a'], referer, true],
  ['StringEquals', 'aws:Referer', 'https://example.com/*', referer, false],
  ['StringEquals', 'aws:Referer', 'x', {}, false],
  ['StringEqualsIfExists', 'aws:Referer', 'x', {}, true],
  ['StringEqualsIfExists', 'aws:Referer', 'x', referer, false],
  ['StringNotEquals', 'aws:Referer', 'x', {}, true],
  ['StringNotEquals', 'aws:Referer', ['x', 'https://example.com/a'], referer, false],
  ['StringEqualsIgnoreCase', 'aws:Referer', 'HTTPS://example.com/A', referer, true],
  ['StringLike', 'aws:Referer', 'http?://*.com/*', referer, true],
  ['StringNotLike', 'aws:Referer', 'https://*', referer, false],
  [
    'StringEquals',
    's3:x-amz-copy-source',
    'bucket/secret é',
    { 'x-amz-copy-source': '/bucket/%73ecret%20%C3%A9' },
    true,
  ],
  [
    'NumericLessThanEquals',
    's3:object-lock-remaining-retention-days',
    10,
    { 'x-amz-object-lock-retain-until-date': '2030-06-11T12:00:00Z' },
    true,
  ],
  [
    'NumericLessThan',
    's3:object-lock-remaining-retention-days',
    '10',
    { 'x-amz-object-lock-retain-until-date': '2030-06-11T12:00:00Z' },
    false,
  ],
  ['DateGreaterThan', 'aws:CurrentTime', '2030-06-01T11:59:59Z', {}, true],
  ['DateGreaterThan', 'aws:CurrentTime', '2030-06-01T11:00:00-02:00', {}, false],
  ['DateEquals', 'aws:EpochTime', '2030-06-01T12:00:00', {}, true],
  ['Bool', 'aws:SecureTransport', false, {}, true],
  ['Bool', 'aws:SecureTransport', 'true', {}, false],
  ['IpAddress', 'aws:SourceIp', ['2001:db8::/32', '192.0.2.0/29'], {}, true],
  ['IpAddress', 'aws:SourceIp', ['192.0.2.0/30', '::/0'], {}, false],
  ['NotIpAddress', 'aws:SourceIp', '192.0.2.7', {}, false],
  ['ArnLike', 's3:x-amz-server-side-encryption-aws-kms-key-id', 'arn:aws:kms:*:111:key/*', kms, true],
  ['ArnLike', 's3:x-amz-server-side-encryption-aws-kms-key-id', 'arn:aws:kms:*:key/a:b', kms, false],
  ['ArnNotEquals', 'aws:PrincipalArn', 'arn:aws:iam::ann:root', {}, false],
  ['Null', 's3:if-none-match', true, {}, true],
  ['Null', 's3:if-none-match', 'true', { 'if-none-match': '*' }, false],
  ['StringEquals', 's3:RequestObjectTag/team', 'red', tagged, true],
  ['ForAllValues:StringEquals', 's3:RequestObjectTagKeys', ['team', 'stage', 'x'], tagged, true],
  ['ForAllValues:StringEquals', 's3:RequestObjectTagKeys', 'team', tagged, false],
  ['ForAllValues:StringEquals', 's3:RequestObjectTagKeys', 'team', {}, true],
  ['ForAnyValue:StringEquals', 's3:RequestObjectTagKeys', 'team', tagged, true],
  ['ForAnyValue:StringNotEquals', 's3:RequestObjectTagKeys', 'team', tagged, true],
  ['ForAnyValue:StringNotEquals', 's3:RequestObjectTagKeys', 'team', {}, false],
];

tap.test('each operator judges present, missing and several values as IAM does', async () => {
  for (const [operator, key, values, headers, holds] of CONDITIONS) {
    const Condition = { [operator]: { [key]: values } };
    const effect = decide(policyOf(allow('s3:PutObject', { Condition })), { headers });
    expect({ Condition, holds: effect === 'Allow' }).toEqual({ Condition, holds });
  }
});

tap.test('a variable brings text and never a wildcard, and only since version 2012-10-17', async () => {
  const on = (variable: string) => policyOf(allow('s3:PutObject', { Resource: `${BUCKET}/\${${variable}}/*` }));
  expect(decide(on('aws:userid'), { key: 'ann/a' })).toEqual('Allow');
  expect(decide(on('aws:userid'), { key: 'bob/a' })).toBeUndefined();
  expect(decide(on('aws:Referer'), { key: 'bob/a', headers: { referer: '*' } })).toBeUndefined();
  expect(decide(on('aws:Referer'), { key: '/a' })).toBeUndefined();
  expect(decide(on("aws:Referer, 'none'"), { key: 'none/a' })).toEqual('Allow');
  expect([decide(on('*'), { key: '*/a' }), decide(on('*'), { key: 'x/a' })]).toEqual(['Allow', undefined]);
  expect(decide(on('aws:userid').replace('2012', '2008'), { key: 'ann/a' })).toBeUndefined();
});

tap.test('a denial wins in any order, and each Not form is the complement of its element', async () => {
  const statement = fc.record({
    denies: fc.boolean(),
    not: fc.tuple(fc.boolean(), fc.boolean(), fc.boolean()),
    hit: fc.tuple(fc.boolean(), fc.boolean(), fc.boolean()),
  });
  const property = fc.property(fc.array(statement, { minLength: 1, maxLength: 5 }), (drawn) => {
    const models = drawn.map((model) => ({ ...model, not: [model.not[0] && model.denies, ...model.not.slice(1)] }));
    const statements = models.map(({ denies, not, hit }) => ({
      Effect: denies ? 'Deny' : 'Allow',
      [not[0] ? 'NotPrincipal' : 'Principal']: { AWS: hit[0] ? 'arn:aws:iam::ann:root' : 'bob' },
      [not[1] ? 'NotAction' : 'Action']: hit[1] ? 'S3:put*' : 's3:GetObject',
      [not[2] ? 'NotResource' : 'Resource']: `${BUCKET}/${hit[2] ? 'k?y' : 'KEY'}`,
    }));
    const applying = models.filter(({ not, hit }) => hit.every((value, at) => value !== not[at]));
    const expected = applying.some(({ denies }) => denies) ? 'Deny' : applying.length ? 'Allow' : undefined;
    expect(decide(policyOf(...statements))).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

tap.test('any JSON in any place of a policy is either evaluated or refused as MalformedPolicy', async () => {
  const places: ((value: unknown) => string)[] = [
    (value) => JSON.stringify(value),
    (value) => JSON.stringify({ Statement: value }),
    ...['Sid', 'Effect', 'Principal', 'Action', 'Resource', 'Condition'].map(
      (name) => (value: unknown) => policyOf(allow('s3:*', { [name]: value })),
    ),
    (AWS) => policyOf(allow('s3:*', { Principal: { AWS } })),
    (value) => policyOf(allow('s3:*', { Resource: `${OBJECTS}\${${JSON.stringify(value)}` })),
    ...CONDITIONS.map(
      ([operator, key]) =>
        (value: unknown) =>
          policyOf(allow('s3:*', { Condition: { [operator]: { [key]: value } } })),
    ),
  ];
  const property = fc.property(fc.constantFrom(...places), fc.jsonValue({ maxDepth: 2 }), (place, value) => {
    try {
      return ['Allow', undefined].includes(decide(place(value), { headers: referer }));
    } catch (error) {
      return (error as { code?: string }).code === 'MalformedPolicy';
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

tap.test('a policy that could not work as written is refused with the cause', async () => {
  const when = (Condition: object) => policyOf(allow('s3:*', { Condition }));
  const cases = [
    ['{', 'valid JSON'],
    [policyOf(), 'Missing required field Statement'],
    [policyOf(allow('s3:*', { Principal: undefined })), 'Missing required field Principal'],
    [policyOf(allow('s3:*', { Principal: undefined, NotPrincipal: { AWS: 'a' } })), 'only with the effect Deny'],
    [policyOf(allow('s3:*', { Principal: { AWS: 'arn:aws:iam::*:root' } })), 'Invalid principal'],
    [policyOf(allow('s3:GetObjects')), 'invalid action: s3:GetObjects'],
    [policyOf(allow('s3:*', { Resource: 'arn:aws:s3:::other/*' })), 'invalid resource'],
    [policyOf(allow('s3:GetObject', { Resource: BUCKET })), `needs one like ${OBJECTS}`],
    [policyOf(allow('s3:*', { Conditions: {} })), 'Unknown field Conditions'],
    [policyOf(allow('s3:*', { Sid: 'a' }), deny('s3:*', { Sid: 'a' })), 'unique'],
    [policyOf(deny('s3:*')).replace('"Action"', '"Effect":"Allow","Action"'), '"Effect" twice'],
    [when({ BinaryEquals: { 'aws:Referer': 'YQ==' } }), 'operator BinaryEquals'],
    [when({ StringEquals: { 'aws:SourceVpc': 'vpc-1' } }), 'cannot evaluate aws:SourceVpc'],
    [when({ IpAddress: { 'aws:SourceIp': '192.0.2.0/33' } }), 'Invalid IP address'],
    [when({ DateLessThan: { 'aws:CurrentTime': 'tomorrow' } }), '"tomorrow"'],
  ];
  for (const [text, cause] of cases) expect(() => parsePolicy(text, 'bucket')).toThrow(cause);
});

tap.test('a policy is public unless its principals or conditions are fixed', async () => {
  const isPublic = (more: object) => parsePolicy(policyOf(allow('s3:*', more)), 'bucket').isPublic;
  const when = (operator: string, key: string, value: unknown) => ({ Condition: { [operator]: { [key]: value } } });
  const open = [
    {},
    when('IpAddress', 'aws:SourceIp', ['192.0.2.0/24', '0.0.0.0/1']),
    when('NotIpAddress', 'aws:SourceIp', '192.0.2.0/24'),
    when('StringLike', 'aws:userid', 'a*'),
    when('StringEqualsIfExists', 'aws:PrincipalArn', 'a'),
    when('StringEquals', 'aws:Referer', 'a'),
  ];
  const closed = [
    { Effect: 'Deny' },
    { Principal: { AWS: 'a' } },
    when('IpAddress', 'aws:SourceIp', '10.0.0.0/8'),
    when('StringEquals', 'aws:userid', 'a'),
  ];
  expect(open.filter((more) => !isPublic(more))).toEqual([]);
  expect(closed.filter(isPublic)).toEqual([]);
});

tap.test('a policy is parsed again only when its text changes', async () => {
  const read = (statement: object) => cachedPolicy({ ...bucket, policy: policyOf(statement) });
  const first = read(allow('s3:*'));
  expect(read(allow('s3:*'))).toBe(first);
  expect(read(deny('s3:*'))?.isPublic).toEqual(false);
});

tap.test('a policy can name the action of every operation on a bucket or an object', async () => {
  const actions = Object.values(ROUTES).flatMap(([, action]) => action);
  const unknown = actions.filter((action) => !BUCKET_ACTIONS.has(action) && !OBJECT_ACTIONS.has(action));
  expect(unknown.sort()).toEqual(['s3:ListAllMyBuckets', 's3express:CreateSession']);
});

export default tap.start();
