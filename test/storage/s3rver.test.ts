import S3rver from 's3rver';
import { openStore } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { isolateAws } from './isolate-aws.js';
import { codeOf, keysOf, patterned, textOf } from './outcomes.js';
import { scratchFolder } from './scratch-folder.js';

tap.test('the s3 provider works on a server that others wrote', async () => {
  isolateAws();
  const server = new S3rver({ address: '127.0.0.1', port: 0, silent: true, directory: scratchFolder() });
  const { port } = await server.run();
  onScopeEnd(() => server.close());
  const credentials = { accessKeyId: 'S3RVER', secretAccessKey: 'S3RVER' };
  const store = await openStore({ provider: 's3', bucket: 'bucket', endpoint: `127.0.0.1:${port}`, credentials });
  onScopeEnd(() => store.close());

  expect(await codeOf(store.exists('k'))).toEqual('NoSuchBucket');
  await store.buckets.create('bucket');
  await store.put('a b+%41&é', 'hello', { contentType: 'text/plain', metadata: { owner: 'é' } });
  const bytes = patterned(9_000_000);
  await store.put('big', new Blob([bytes]).stream());
  await store.move('big', 'dir/big');

  expect(await keysOf(store)).toEqual(['a b+%41&é', 'dir/big']);
  expect(await textOf(store, 'a b+%41&é', { range: { start: 1, end: 3 } })).toEqual('ell');
  expect((await store.head('a b+%41&é')).metadata).toEqual({ owner: 'é' });
  expect(Buffer.compare(await (await store.get('dir/big')).bytes(), bytes)).toEqual(0);
  expect((await store.deleteMany(await keysOf(store))).failed).toEqual([]);
  expect(await keysOf(store)).toEqual([]);
});

export default tap.start();
