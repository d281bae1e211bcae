import { readdirSync } from 'node:fs';
import {
  checkBucketAuth,
  deleteFile,
  fileExists,
  getBucket,
  initBucket,
  listBuckets,
  listFiles,
  moveFile,
  openStore,
  readBuffer,
  readFile,
  registerPlugin,
  resetBucket,
  writeFile,
} from '../../ts/storage/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { isolateAws } from './isolate-aws.js';
import { createPlugin } from './plugin-over-map.js';
import { scratchFolder } from './scratch-folder.js';

isolateAws();
tap.afterEach(async () => resetBucket());
registerPlugin('map', createPlugin);

const failure = (call) =>
  call.then(
    () => undefined,
    (error) => error,
  );
const memory = (bucketName) => ({ provider: 'memory', bucketName });

async function onOwnServer(provider) {
  const { bucket, env } = await fixtures.s3Server();
  const credentials = { accessKeyId: env.AWS_ACCESS_KEY_ID, secretAccessKey: env.AWS_SECRET_ACCESS_KEY };
  const endpoint = env.AWS_ENDPOINT_URL ?? env.AWS_ENDPOINT_URL_S3;
  expect(endpoint).toMatch(/^http:\/\/(127\.0\.0\.1|localhost):/);
  return { provider, bucketName: bucket, endpoint, credentials, region: 'us-east-1', accountId: 'a', projectId: 'p' };
}

const CONFIGS = {
  memory: () => memory('Any name'),
  fs: () => ({ provider: 'fs', bucketName: 'b', rootDirectory: scratchFolder() }),
  map: () => ({ provider: 'map', bucketName: 'b' }),
  ...Object.fromEntries(['aws-s3', 'cf-r2', 'gcs', 'do-spaces'].map((name) => [name, () => onOwnServer(name)])),
};

for (const [provider, configOf] of Object.entries(CONFIGS)) {
  tap.test(`the file functions work on ${provider}`, async () => {
    const config = await configOf();
    expect(await initBucket(config)).toEqual(config.bucketName);
    expect(await checkBucketAuth()).toEqual(true);
    await writeFile('dir/a', '\ufeffgröße');
    await writeFile('empty', '');
    await writeFile('bytes', Uint8Array.of(9, 255, 0).subarray(1));
    await moveFile('dir/a', 'dir/b');
    await moveFile('dir/b', 'dir/b');
    expect([await readFile('dir/b'), await readFile('empty')]).toEqual(['\ufeffgröße', '']);
    expect([...(await readBuffer('bytes'))]).toEqual([255, 0]);
    expect([await readFile('dir/a'), await readBuffer('dir/a'), await fileExists('dir')]).toEqual([null, null, false]);
    expect(await listFiles('di')).toEqual(['dir/b']);
    await deleteFile('bytes');
    await deleteFile('bytes');
    expect((await listFiles()).sort()).toEqual(['dir/b', 'empty']);
    expect((await getBucket().store.head('dir/b')).size).toEqual(10);
  });
}

tap.test('the last argument names the bucket, and the default is the first that was asked for', async () => {
  registerPlugin('slow', () => import('./plugin-over-map.js'));
  const names = await Promise.all([initBucket({ provider: 'slow', bucketName: 'a' }), initBucket(memory('b'), 'two')]);
  expect([names, listBuckets()]).toEqual([
    ['a', 'two'],
    ['a', 'two'],
  ]);
  await writeFile('x', 'text', 'two');
  expect([await fileExists('x'), await fileExists('x', 'two')]).toEqual([false, true]);
  expect((await failure(readFile('x', 'b'))).message).toInclude('The names in use are "a", "two".');
  resetBucket('a');
  expect(getBucket()).toMatchObject({ provider: 'memory', bucketName: 'b' });
  resetBucket();
  expect(() => getBucket()).toThrow('Call initBucket first');
});

tap.test('listFiles is complete past one page', async () => {
  await initBucket(memory('a'));
  for (let index = 0; index < 2001; index++) await writeFile(`k${index}`, '');
  expect(new Set(await listFiles()).size).toEqual(2001);
});

tap.test('two roots with one bucket name share nothing, and files lie directly in the root', async () => {
  const roots = [scratchFolder(), scratchFolder()];
  for (const rootDirectory of roots) {
    await initBucket({ provider: 'fs', bucketName: 'same', rootDirectory });
    expect(await listFiles()).toEqual([]);
    await writeFile('a', 'x');
    expect(readdirSync(rootDirectory)).toContain('a');
  }
});

tap.test('only equal configs share a plugin, also when the caller changes one config object', async () => {
  const config = { provider: 'map', bucketName: 'b', endpoint: 'one', credentials: { key: 'one' }, client: new Map() };
  await Promise.all([initBucket(config, 'first'), initBucket({ ...config, credentials: { key: 'one' } }, 'equal')]);
  await writeFile('a', 'x', 'first');
  await initBucket({ ...config, endpoint: 'two' }, 'endpoint');
  await initBucket({ ...config, client: new Map() }, 'client');
  config.credentials.key = 'two';
  await initBucket(config, 'keys');
  const found = await Promise.all(listBuckets().map((name) => fileExists('a', name)));
  expect(found).toEqual([true, true, false, false, false]);
});

tap.test('a memory bucket lives as long as a name holds it', async () => {
  await initBucket(memory('a'));
  await initBucket(memory('a'), 'alias');
  await writeFile('x', 'kept');
  resetBucket('a');
  expect(await readFile('x', 'alias')).toEqual('kept');
  resetBucket('alias');
  await initBucket(memory('a'));
  expect(await listFiles()).toEqual([]);
});

tap.test('a call under way outlives a reset', async () => {
  const config = await onOwnServer('aws-s3');
  await initBucket(config);
  await writeFile('a', 'x');
  const move = moveFile('a', 'b');
  resetBucket();
  await move;
  await initBucket(config);
  expect(await listFiles()).toEqual(['b']);
});

tap.test('checkBucketAuth is false for refused keys, and a refusal is never a missing file', async () => {
  const config = await onOwnServer('aws-s3');
  await initBucket(config, 'good');
  for (const wrong of [{ secretAccessKey: 'wrong' }, { accessKeyId: 'unknown' }]) {
    await initBucket({ ...config, credentials: { ...config.credentials, ...wrong } }, 'bad');
    expect([await checkBucketAuth('good'), await checkBucketAuth('bad')]).toEqual([true, false]);
    for (const call of [fileExists, readFile]) expect((await failure(call('a', 'bad'))).code).toEqual('AccessDenied');
  }
  await initBucket({ ...config, bucketName: 'missing' });
  for (const call of [() => checkBucketAuth('missing'), () => readFile('a', 'missing')]) {
    expect((await failure(call())).code).toEqual('NoSuchBucket');
  }
});

tap.test('a bad config is refused with its cause, and the name keeps its bucket', async () => {
  registerPlugin('partial', () => ({ ...createPlugin(), move: undefined }));
  registerPlugin('no-export', () => import('./scratch-folder.js') as never);
  await initBucket(memory('b'));
  for (const [config, words] of [
    [{ provider: 'gcs', credentials: { clientEmail: 'a@example.com', privateKey: 'SECRET' } }, 'needs HMAC keys'],
    [{ provider: 'fs' }, '"rootDirectory"'],
    [{ provider: 'cf-r2' }, '"accountId"'],
    [{ provider: 'do-spaces' }, '"region"'],
    [{ provider: 'nowhere' }, 'There is no provider "nowhere"'],
    [{ provider: 'memory', bucketName: '' }, '"bucketName"'],
    [{ provider: 'memory', regoin: 'x' }, 'no setting "regoin"'],
    [{ provider: 'memory', cache: { enabled: true } }, 'There is no cache'],
    [{ provider: 'partial' }, 'The plugin lacks move.'],
    [{ provider: 'no-export' }, 'createPlugin'],
  ] as const) {
    const { message } = await failure(initBucket({ bucketName: 'b', ...config }));
    expect(message).toInclude(words);
    expect(message).not.toInclude('SECRET');
  }
  expect(getBucket('b').provider).toEqual('memory');
});

tap.test('a plugin loads on first use, gets the whole config, and is tried again after a failure', async () => {
  const configs = [];
  registerPlugin('lazy', async () => ({
    createPlugin(config) {
      if (configs.push(config) === 1) throw new Error('not yet');
      return createPlugin();
    },
  }));
  expect(configs).toEqual([]);
  const config = { provider: 'lazy', bucketName: 'b', token: 't' };
  expect((await failure(initBucket(config))).cause.message).toEqual('not yet');
  await initBucket(config);
  await (await openStore('lazy://b?token=t')).close();
  expect(configs).toEqual([config, config, config]);
  expect(() => registerPlugin('memory', createPlugin)).toThrow('exists already');
});

tap.test('a bad path or content is refused before it reaches a plugin', async () => {
  await initBucket({ provider: 'map', bucketName: 'b' });
  expect((await failure(writeFile('', 'x'))).code).toEqual('InvalidKey');
  expect((await failure(writeFile('a', [1] as never))).code).toEqual('InvalidArgument');
  expect(await listFiles()).toEqual([]);
});

export default tap.start();
