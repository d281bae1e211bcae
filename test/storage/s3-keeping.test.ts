import {
  GetBucketLifecycleConfigurationCommand,
  ListObjectVersionsCommand,
  PutBucketOwnershipControlsCommand,
  PutBucketVersioningCommand,
  PutPublicAccessBlockCommand,
} from '@aws-sdk/client-s3';
import { openStore, StorageService } from '../../ts/storage/index.js';
import { NO_RULES, withExpiryRule } from '../../ts/storage/providers/s3/expiry-rules.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { codeOf, failureOf, keysOf, patterned } from './outcomes.js';
import { credentials, errorXml, scriptedS3 } from './scripted-s3.js';
import { PART, servedStore } from './served-store.js';

const rulesOf = async (s3) =>
  (await s3.client.send(new GetBucketLifecycleConfigurationCommand({ Bucket: s3.bucket }))).Rules;

tap.test('an object that expires is deleted, whether put whole, in parts, copied or moved', async () => {
  const { store, s3 } = await servedStore();
  await store.put('stays', 'x');
  await store.put('later', 'x', { expiresInDays: 30 });
  await store.put('whole', 'x', { expiresInDays: 2 });
  await store.put('parts', patterned(PART + 1), { expiresInDays: 2 });
  await store.copy('whole', 'streamed', { ifNoneMatch: '*' });
  await store.copy('stays', 'copied', { expiresInDays: 2 });
  await store.move('whole', 'moved');
  await store.put('replaced', 'x', { expiresInDays: 2 });
  await store.put('replaced', 'x');
  await s3.clock.advance('47h');
  expect((await keysOf(store)).length).toEqual(7);
  await s3.clock.advance('26h');
  expect(await keysOf(store)).toEqual(['later', 'replaced', 'stays']);
  expect(s3.requests.count('PutBucketLifecycleConfiguration')).toEqual(2);
});

tap.test('in a bucket with versions, the bytes go too, and the lock leaves nothing', async () => {
  const { store, s3 } = await servedStore();
  const Bucket = s3.bucket;
  await s3.client.send(new PutBucketVersioningCommand({ Bucket, VersioningConfiguration: { Status: 'Enabled' } }));
  await store.put('k', 'x', { expiresInDays: 1 });
  const list = () => s3.client.send(new ListObjectVersionsCommand({ Bucket }));
  expect([(await list()).Versions.length, (await list()).DeleteMarkers]).toEqual([1, undefined]);
  await s3.clock.advance('3d');
  await s3.clock.advance('3d');
  expect((await list()).Versions).toBeUndefined();
});

for (const [how, conditionalWrites, days] of [
  ['by a lock', true, [1, 2, 3, 4, 5, 5]],
  ['without conditional writes', false, [1, 2]],
] as const) {
  tap.test(`clients that add rules at once all keep theirs, ${how}`, async () => {
    const { store, open, s3 } = await servedStore({ capabilities: { conditionalWrites } });
    const stores = await Promise.all(days.map((_, index) => open({ prefix: `p${index}` })));
    s3.faults.add({ operation: 'PutBucketLifecycleConfiguration', latency: 20 });
    await Promise.all(stores.map((each, index) => each.put('k', 'x', { expiresInDays: days[index] })));
    expect((await rulesOf(s3)).map((rule) => rule.Expiration.Days).sort()).toEqual([...new Set(days)]);
    expect(await keysOf(store)).toEqual(days.map((_, index) => `p${index}/k`));
  });
}

tap.test("the bucket's other rules are sent back byte for byte, with what the SDK does not know", async () => {
  const theirs = '<Rule>\n <ID>é &amp; co</ID><Filter/><Status>Enabled</Status><Vendor><Days>9</Days></Vendor></Rule>';
  const header = 'x-amz-transition-default-minimum-object-size';
  let body = `<?xml version="1.0"?><LifecycleConfiguration>${theirs}</LifecycleConfiguration>`;
  const { store, requests } = await scriptedS3((request) => {
    if (!request.query.has('lifecycle')) return { headers: { etag: '"e"' } };
    if (request.method === 'GET') return { body, headers: { [header]: 'varies_by_storage_class' } };
    body = String(request.body);
  });
  await store.put('k', 'x', { expiresInDays: 7 });
  expect(body).toInclude(`<LifecycleConfiguration>${theirs}<Rule><ID>tstest-kit-v1-expire-7d</ID>`);
  const written = requests.find(({ method, query }) => method === 'PUT' && query.has('lifecycle'));
  expect(written.headers[header]).toEqual('varies_by_storage_class');
});

tap.test(
  'a rule that the service stored without its filter is taken back, since it would expire everything',
  async () => {
    for (const theirs of ['', '<Rule><ID>theirs</ID></Rule>']) {
      const before = theirs && `<LifecycleConfiguration>${theirs}</LifecycleConfiguration>`;
      let body = before;
      const { store } = await scriptedS3((request) => {
        if (!request.query.has('lifecycle')) return { headers: { etag: '"e"' } };
        if (request.method === 'GET')
          return body ? { body } : { status: 404, body: errorXml('NoSuchLifecycleConfiguration') };
        body = String(request.body).replace(/<Tag>.*<\/Tag>/, '');
      });
      expect([await codeOf(store.put('k', 'x', { expiresInDays: 7 })), body]).toEqual(['Unsupported', before]);
    }
  },
);

tap.test('nothing is stored where expiry would not take effect', async () => {
  const disabled = withExpiryRule(NO_RULES, 7).replace('Enabled', 'Disabled');
  for (const [answer, code, words] of [
    [{ status: 403, body: errorXml('AccessDenied') }, 'AccessDenied', 's3:PutLifecycleConfiguration'],
    [{ status: 501, body: errorXml('NotImplemented') }, 'Unsupported', 'cannot be made to expire'],
    [{ body: '<ListBucketResult></ListBucketResult>' }, 'Unsupported', 'cannot be made to expire'],
    [{ body: disabled }, 'Unsupported', 'is disabled'],
    [{ body: withExpiryRule(NO_RULES, 7).replace(/<Tag>.*<\/Tag>/, '') }, 'Unsupported', 'Delete the rule at once'],
  ] as const) {
    const { store, requests } = await scriptedS3(({ query }) => (query.has('lifecycle') ? answer : {}));
    const failure = await failureOf(store.put('k', 'x', { expiresInDays: 7 }));
    expect([failure.code, failure.message.includes(words)]).toEqual([code, true]);
    expect(requests.filter(({ path }) => path === '/bucket/k')).toEqual([]);
  }
});

tap.test('a bucket that forbids public objects says why, and stores nothing', async () => {
  const { store, s3 } = await servedStore();
  const Bucket = s3.bucket;
  await s3.client.send(
    new PutPublicAccessBlockCommand({ Bucket, PublicAccessBlockConfiguration: { BlockPublicAcls: true } }),
  );
  expect((await failureOf(store.put('k', 'x', { public: true }))).message).toInclude('Block Public Access');
  await s3.client.send(
    new PutPublicAccessBlockCommand({ Bucket, PublicAccessBlockConfiguration: { BlockPublicAcls: false } }),
  );
  const OwnershipControls = { Rules: [{ ObjectOwnership: 'BucketOwnerEnforced' as const }] };
  await s3.client.send(new PutBucketOwnershipControlsCommand({ Bucket, OwnershipControls }));
  for (const body of ['x', patterned(PART + 1)]) {
    const { code, message } = await failureOf(store.put('k', body, { public: true }));
    expect([code, message.includes('ACLs turned off')]).toEqual(['Unsupported', true]);
  }
  expect(await keysOf(store)).toEqual([]);
});

tap.test('a copy onto itself makes an object public or private, and keeps the rest', async () => {
  const { store } = await servedStore();
  await store.put('k', 'x', { metadata: { a: 'b' }, storageClass: 'STANDARD_IA' });
  for (const isPublic of [true, false]) {
    await store.copy('k', 'k', { public: isPublic });
    expect((await fetch(await store.publicUrl('k'))).ok).toEqual(isPublic);
    expect(await store.head('k')).toMatchObject({ metadata: { a: 'b' }, storageClass: 'STANDARD_IA' });
  }
});

tap.test('a public URL is on the host of the service, or of the publicUrl setting', async () => {
  const urlOn = async (config) =>
    (await openStore({ bucket: 'photos', prefix: 'p', credentials, ...config })).publicUrl('a b?é');
  const path = '/p/a%20b%3F%C3%A9';
  expect(await urlOn({ provider: 'do-spaces', region: 'fra1' })).toEqual(
    `https://photos.fra1.digitaloceanspaces.com${path}`,
  );
  const r2 = { provider: 'cf-r2', accountId: 'abc' };
  expect(await codeOf(urlOn(r2))).toEqual('Unsupported');
  expect(await urlOn({ ...r2, publicUrl: 'cdn.example.com/files/' })).toEqual(`https://cdn.example.com/files${path}`);
});

tap.test('a copy into another bucket expires there too', async () => {
  const { s3 } = await servedStore();
  const keys = { accessKeyId: s3.env.AWS_ACCESS_KEY_ID, secretAccessKey: s3.env.AWS_SECRET_ACCESS_KEY };
  const service = new StorageService({ provider: 's3', endpoint: s3.url, credentials: keys });
  onScopeEnd(() => service.close());
  await service.buckets.create('other');
  const [first, other] = [await service.store(s3.bucket), await service.store('other')];
  await first.put('k', 'x', { expiresInDays: 2 });
  await other.copyFrom(first, 'k', 'k');
  expect([(await other.head('k')).expiresInDays, s3.requests.count('CopyObject')]).toEqual([2, 1]);
  expect(await codeOf(other.copyFrom('k', 'a', 'b'))).toEqual('InvalidArgument');
});

tap.test("one bucket's public URL gives a service's other buckets none", async () => {
  const config = { provider: 'cf-r2', accountId: 'abc', bucket: 'one', publicUrl: 'cdn.example.com', credentials };
  const service = new StorageService(config);
  onScopeEnd(() => service.close());
  expect(await (await service.store('one')).publicUrl('k')).toEqual('https://cdn.example.com/k');
  expect(await codeOf((await service.store('two')).publicUrl('k'))).toEqual('Unsupported');
});

export default tap.start();
