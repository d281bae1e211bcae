import { createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { SmartBucket } from '../../ts/bucket/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { importPublished } from '../published.js';
import { isolateAws } from '../storage/isolate-aws.js';

isolateAws();
const published = await importPublished('@push.rocks/smartbucket');
const ours = await import('../../ts/bucket/index.js');

/** The published package narrates every call. Gives the warnings of ours. */
function silence() {
  const [{ log, warn, error }, { emitWarning }] = [console, process];
  const warnings = [];
  Object.assign(console, { log() {}, warn() {}, error() {} });
  process.emitWarning = (message, type) => type === 'SmartBucketWarning' && warnings.push(message);
  onScopeEnd(() => [Object.assign(console, { log, warn, error }), Object.assign(process, { emitWarning })]);
  return warnings;
}

tap.test('everything that the published package exports is ours too', () => {
  expect(Object.keys(published).filter((name) => !(name in ours))).toEqual([]);
});

tap.test('every form of descriptor leads where it does in the published package', async () => {
  const warnings = silence();
  const addressOf = async (Class, descriptor) => {
    const { config } = new Class({ accessKey: 'id', accessSecret: 'secret', ...descriptor }).storageClient;
    const { protocol, hostname, port, path } = await config.endpoint();
    return [descriptor, protocol, hostname, port, path, await config.region(), config.forcePathStyle];
  };
  const endpoints = [
    'localhost',
    ' LocalHost:9000\n',
    'HTTP://127.0.0.1',
    'https://[::1]:8443/',
    'localhost/x',
    'http://u:p@localhost/x?y',
  ];
  const settings = [
    {},
    { useSsl: false, port: 9001, region: 'auto' },
    { useSsl: true, port: 443, region: '' },
    { useSsl: ' FALSE ', port: ' 80 ' },
    { useSsl: '1', port: '' },
    { useSsl: '0', port: Number.NaN },
    { useSsl: 0, port: 70_000, bucketName: 'b', directoryPath: 'd', type: 's3' },
  ];
  for (const descriptor of endpoints.flatMap((endpoint) => settings.map((rest) => ({ endpoint, ...rest })))) {
    expect(await addressOf(SmartBucket, descriptor)).toEqual(await addressOf(published.SmartBucket, descriptor));
  }
  expect(warnings).toContain('"endpoint" has port 9000, but "port" is 9001, which is used.');
});

const statOf = async (bucket, path) => {
  const { $metadata, LastModified, ...fields } = await bucket.fastStat({ path });
  const defined = Object.entries(fields).filter(([, value]) => value !== undefined);
  return [$metadata.httpStatusCode, LastModified instanceof Date, Object.fromEntries(defined)];
};

/** Each runs in turn, on what those before it left. */
const STEPS = {
  'an unknown bucket': ({ storage }) => storage.getBucketByName('absent'),
  'which buckets exist': ({ storage }) => Promise.all(['main', 'absent'].map((name) => storage.bucketExists(name))),
  'a bucket made twice': async ({ storage }) => (await storage.createBucket('main')).name,
  'a put of text': async ({ bucket }) => (await bucket.fastPut({ path: 'notes/é.txt', contents: 'grüße' })).name,
  'a put from the root': async ({ bucket }) =>
    (await bucket.fastPut({ path: '/top', contents: Buffer.from([0, 1]) })).name,
  'a put without a path': async ({ bucket }) =>
    bucket.fastPut({ contents: '' }).catch(({ message }) => message.slice(0, 46)),
  'a second put': ({ bucket }) => bucket.fastPut({ path: 'top', contents: '' }),
  'an overwrite': async ({ bucket }) => void (await bucket.fastPut({ path: 'top', contents: 'new', overwrite: true })),
  'a put of a stream': ({ bucket, file }) =>
    bucket.fastPutStream({ path: 'rows', readableStream: createReadStream(file), nativeMetadata: { Kind: 'csv' } }),
  'a second stream': ({ bucket, file }) =>
    bucket.fastPutStream({ path: 'rows', readableStream: createReadStream(file) }),
  'a get': ({ bucket }) => bucket.fastGet({ path: 'notes/é.txt' }),
  'a Node stream': async ({ bucket }) => buffer(await bucket.fastGetStream({ path: 'rows' }, 'nodestream')),
  'a Web stream': async ({ bucket }) => buffer(await bucket.fastGetStream({ path: 'rows' }, 'webstream')),
  'the replay subject': async ({ bucket }) => {
    const chunks = [];
    await (await bucket.fastGetReplaySubject({ path: 'rows' })).forEach((chunk) => void chunks.push(chunk));
    return Buffer.concat(chunks);
  },
  'a stat, twice': async ({ bucket }) => [await statOf(bucket, '/notes/é.txt'), await statOf(bucket, 'rows')],
  'what exists': ({ bucket }) => Promise.all(['top', 'to', 'notes'].map((path) => bucket.fastExists({ path }))),
  'magic bytes': ({ bucket }) => bucket.getMagicBytes({ path: 'rows', length: 2 }),
  'a missing get': ({ bucket }) => bucket.fastGet({ path: 'none' }),
  'a missing stream': ({ bucket }) => bucket.fastGetStream({ path: 'none' }, 'nodestream'),
  'a missing stat': ({ bucket }) => bucket.fastStat({ path: 'none' }),
  'a missing copy': ({ bucket }) => bucket.fastCopy({ sourcePath: 'none', destinationPath: 'x' }),
  'a missing move': ({ bucket }) => bucket.fastMove({ sourcePath: 'none', destinationPath: 'x' }),
  'a copy over an object': ({ bucket }) => bucket.fastCopy({ sourcePath: 'rows', destinationPath: 'top' }),
  'a copy to a bucket': ({ bucket, spare }) => bucket.fastCopy({ sourcePath: 'rows', targetBucket: spare }),
  // The copy is removed, because only ours keeps its content type.
  'new metadata': async ({ bucket }) => {
    const replacing = { nativeMetadata: { a: 'b' }, deleteExistingNativeMetadata: true };
    await bucket.fastCopy({ sourcePath: 'rows', destinationPath: 'fresh', ...replacing });
    const { Metadata } = await bucket.fastStat({ path: 'fresh' });
    await bucket.fastRemove({ path: 'fresh' });
    return Metadata;
  },
  'a move': ({ bucket }) => bucket.fastMove({ sourcePath: 'top', destinationPath: 'moved' }),
  'a move to a bucket': ({ bucket, spare }) =>
    bucket.fastMove({ sourcePath: 'moved', destinationPath: 'rows', targetBucket: spare, overwrite: true }),
  'a removal, twice': async ({ bucket }) => [
    await bucket.fastRemove({ path: 'rows' }),
    await bucket.fastRemove({ path: 'rows' }),
  ],
  'removing a full bucket': ({ storage }) => storage.removeBucket('main'),
  'emptying a bucket': ({ bucket }) => bucket.cleanAllContents(),
  'removing it': ({ bucket }) => bucket.delete(),
  'a get from it': ({ bucket }) => bucket.fastGet({ path: 'top' }),
};

async function transcriptOf(Class) {
  const s3 = await fixtures.s3Server({ bucket: 'main' });
  const file = join(await fixtures.tempDir(), 'rows.csv');
  writeFileSync(file, '1,2\n3,4\n');
  const storage = new Class(s3.descriptor);
  onScopeEnd(() => storage.storageClient.destroy());
  const setting = {
    storage,
    file,
    bucket: await storage.getBucketByName('main'),
    spare: await storage.createBucket('spare'),
  };
  const transcript = {};
  for (const [name, step] of Object.entries(STEPS)) {
    // The SDK's errors are known by their fields, and the package's own by their words.
    const outcome = await step(setting).catch(({ name, message, $metadata }) =>
      /^Object already|^Bucket '/.test(message) ? { message } : { name, status: $metadata?.httpStatusCode },
    );
    transcript[name] = { outcome, stored: [await contentsOf(s3, 'main'), await contentsOf(s3, 'spare')] };
  }
  return transcript;
}

async function contentsOf(s3, name) {
  const observer = new SmartBucket(s3.descriptor);
  observer.storageClient = s3.client;
  if (!(await observer.bucketExists(name))) return undefined;
  const { store } = await observer.getBucketByName(name);
  const heads = await Promise.all((await store.list()).objects.map(({ key }) => store.head(key)));
  return heads.map(({ lastModified: _time, ...info }) => info);
}

tap.test('one program gets the same results and errors, and stores the same, with either package', async () => {
  silence();
  expect(await transcriptOf(SmartBucket)).toEqual(await transcriptOf(published.SmartBucket));
});

export default tap.start();
