import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { providerSource } from '../../../bench/regressions/provider.mjs';
import { openStore } from '../../../ts/storage/index.js';
import { Session } from '../../../ts_tapbundle/conformance/session.js';
import { measure, TIMINGS } from '../../../ts_tapbundle/conformance/timings.js';
import { fixtures } from '../../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { kitRoot, makeProject, tapFile } from '../project.js';

async function regressionsIn(project) {
  const { stdout, exitCode } = await project.tstest('compare', 'base.json', 'next.json', '--json');
  const regressions = JSON.parse(stdout).entries.filter(({ regression }) => regression);
  return {
    exitCode,
    found: regressions.map(({ test, metric, base, next }) => `${test}: ${metric} ${base} to ${next}`),
  };
}

/** Every exact metric of the timings, from a tenth of the usual calls. */
async function exactMetrics({ prefix = undefined, seed, throttle = false }) {
  const s3 = await fixtures.s3Server();
  const credentials = { accessKeyId: s3.env.AWS_ACCESS_KEY_ID, secretAccessKey: s3.env.AWS_SECRET_ACCESS_KEY };
  const open = () =>
    openStore({ provider: 's3', bucket: s3.bucket, endpoint: s3.url, region: 'us-east-1', credentials, prefix });
  const session = new Session(open, { seed });
  const [found, cleanUps] = [{}, []];
  for (const timing of TIMINGS) {
    const run = async (store, { traffic }) => {
      const fault =
        throttle && timing.id === 'put' && s3.faults.add({ operation: 'PutObject', times: 1, error: 'SlowDown' });
      for (const { name, value, exact } of await measure(store, { ...timing, samples: 10 }, traffic)) {
        if (exact !== false) found[`${timing.id} ${name}`] = value;
      }
      if (fault) expect(s3.requests.count({ operation: 'PutObject', status: 503 })).toEqual(1);
    };
    await session.run(`timing.${timing.id}`, { run }, (cleanUp) => cleanUps.push(cleanUp));
  }
  for (const cleanUp of cleanUps) await cleanUp();
  await session.close();
  return found;
}

tap.test(
  "the suite's exact metrics repeat whatever the seed, port or prefix, and when a request is throttled",
  async () => {
    const plain = await exactMetrics({ seed: 1 });
    expect(await exactMetrics({ seed: 2, prefix: 'some/longer/prefix/', throttle: true })).toEqual(plain);
    expect(plain).toMatchObject({ 'put requests': 1, 'put bytes sent': 4096, 'get bytes received': 4096 });
    expect(Object.keys(plain).filter((name) => !/ (requests|bytes sent|bytes received)$/.test(name))).toEqual([]);
  },
);

tap.test('one extra request for each put fails the comparison of two conformance runs', async () => {
  const s3 = await fixtures.s3Server();
  const project = makeProject({});
  mkdirSync(join(project.cwd, 'node_modules'));
  symlinkSync(kitRoot, join(project.cwd, 'node_modules/tstest-kit'), 'junction');
  const env = { ...s3.env, AWS_EC2_METADATA_DISABLED: 'true', HOME: project.cwd, USERPROFILE: project.cwd };
  for (const side of ['base', 'next']) {
    project.write({ 'mine.mjs': providerSource(`s3://${s3.bucket}?endpoint=${s3.url}`, side === 'next') });
    const args = ['conformance', './mine.mjs', '--only', 'timing.put', '--save', `${side}.json`];
    expect(await project.start(args, { env }).done).toMatchObject({ exitCode: 0 });
  }
  expect(await regressionsIn(project)).toEqual({
    exitCode: 1,
    found: ['mine.mjs > timing.put: put 4 KiB: requests 1 to 2'],
  });
});

tap.test('one extra request for each put fails the comparison of two test runs that count them', async () => {
  const project = makeProject({
    'test/a.test.ts': tapFile(`
      import { fixtures } from 'tstest-kit/tapbundle_node';
      import { put } from '../put.js';
      tap.test('saving', async (tools) => {
        const s3 = await fixtures.s3Server();
        await put(s3.store);
        tools.metric('requests', s3.requests.count(), '');
      });`),
  });
  for (const [side, extra] of [
    ['base', ''],
    ['next', "await store.head('a');"],
  ]) {
    project.write({ 'put.ts': `export async function put(store) { await store.put('a', 'b'); ${extra} }` });
    const env = { AWS_EC2_METADATA_DISABLED: 'true' };
    expect(await project.start(['--save', `${side}.json`], { env }).done).toMatchObject({ exitCode: 0 });
  }
  expect(await regressionsIn(project)).toEqual({ exitCode: 1, found: ['saving: requests 1 to 2'] });
});

export default tap.start();
