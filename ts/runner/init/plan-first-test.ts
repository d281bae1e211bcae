import { lstatSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from '../compile/project.js';
import { UsageError } from '../usage-error.js';
import type { Step } from './step.js';

const FILES = ['test/first.test.ts', 'test/first.test.mts'];

const content = `import { expect, tap } from 'tstest-kit/tapbundle';
import { fixtures } from 'tstest-kit/tapbundle_node';

tap.test('an upload survives a throttled request', async () => {
  // A free port, its own keys and one bucket. It stops when the test ends.
  const s3 = await fixtures.s3Server();
  s3.faults.add({ operation: 'PutObject', times: 1, error: 'SlowDown' });

  // For your own code, there are s3.client (the AWS SDK), s3.bucket and s3.env.
  await s3.store.put('report.txt', 'hello');

  const report = await s3.store.get('report.txt');
  expect(await report.text()).toEqual('hello');
  expect(s3.requests.count('PutObject')).toEqual(2);
});

export default tap.start();
`;

export function planFirstTest(cwd: string, isModule: boolean): Step {
  const folder = join(cwd, 'test');
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new UsageError(`${folder} is not a folder, so the first test cannot go there. Rename it.`);
  const existing = FILES.find((file) => lstatSync(join(cwd, file), { throwIfNoEntry: false }));
  if (existing) return { file: existing, action: 'kept', detail: 'already exists' };

  // With this option, which `tsc --init` sets, tsc refuses an `import` in a CommonJS file.
  const needsModule = !isModule && new Project(cwd).tsconfig?.config.compilerOptions?.verbatimModuleSyntax;
  return { file: FILES[needsModule ? 1 : 0], action: 'created', detail: 'a test with an S3 server', content };
}
