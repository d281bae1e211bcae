import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { isolateAws } from './isolate-aws.js';
import { scratchFolder } from './scratch-folder.js';

tap.test('only an s3 store loads the SDK, and it prints nothing', async () => {
  isolateAws();
  const script = `
    import { createRequire } from 'node:module';
    const { initBucket, openStore, writeFile } = await import(${JSON.stringify(new URL('../../ts/storage/index.ts', import.meta.url))});
    const { cache } = createRequire(process.execPath);
    await initBucket({ provider: 'memory', bucketName: 'a' });
    await writeFile('a', 'x');
    for (const url of process.argv.slice(1)) {
      await openStore(url);
      console.log(Object.keys(cache).some((path) => path.includes('@aws-sdk')));
    }`;
  const urls = ['memory:', `file:${scratchFolder()}`, 's3://bucket?endpoint=127.0.0.1'];
  const output = await promisify(execFile)(process.execPath, [
    '--import',
    'tsx',
    '--input-type=module',
    '-e',
    script,
    ...urls,
  ]);
  expect([output.stdout, output.stderr]).toEqual(['false\nfalse\ntrue\n', '']);
});

export default tap.start();
