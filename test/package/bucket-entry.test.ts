import { expect, tap } from '../../ts_tapbundle/index.js';
import { makeProject } from '../runner/project.js';

const entry = (name) => JSON.stringify(new URL(`../../dist/${name}.js`, import.meta.url));

async function outputOf(script) {
  const { stdout, stderr } = await makeProject({ 'main.js': script }).start(['main.js'], {
    command: [process.execPath],
  }).done;
  return stdout + stderr;
}

tap.test('tstest-kit/bucket uses the storage module that tstest-kit/storage exports', async () => {
  const script = `
    import { SmartBucket } from ${entry('bucket')};
    import { ObjectStore, openStore } from ${entry('storage')};
    await (await openStore('memory://shared')).put('a', 'seen');
    const bucket = await new SmartBucket('memory://shared').getBucketByName('shared');
    console.log(bucket.store instanceof ObjectStore, String(await bucket.fastGet({ path: 'a' })));`;
  expect(await outputOf(script)).toEqual('true seen\n');
});

tap.test('the SDK and rxjs load only when something needs them', async () => {
  const script = `
    import { createRequire } from 'node:module';
    import { SmartBucket } from ${entry('bucket')};
    const paths = () => Object.keys(createRequire(import.meta.url).cache).join();
    const report = () => console.log(['@aws-sdk', 'rxjs'].filter((name) => paths().includes(name)).join());
    const remote = new SmartBucket({ endpoint: '127.0.0.1', accessKey: 'id', accessSecret: 'secret' });
    const bucket = await new SmartBucket('memory:').createBucket('a');
    await bucket.fastPut({ path: 'a', contents: '' });
    report();
    await bucket.fastGetReplaySubject({ path: 'a' });
    report();
    remote.storageClient;
    report();`;
  expect(await outputOf(script)).toEqual('\nrxjs\n@aws-sdk,rxjs\n');
});

export default tap.start();
