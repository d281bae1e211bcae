import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readKnown } from '../../ts/runner/conformance/read-known.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { beside, conformance, startCommand } from './start-command.js';

const LOSSY = beside('lossy-provider.ts');

tap.test('one run writes JSON, Markdown and a page that agree, with samples and requests', async () => {
  const cwd = await fixtures.tempDir();
  const files = ['--json', 'out/r.json', '--markdown', 'out/r.md', '--html', 'out/r.html'];
  const { code, lastLine } = await conformance(['--only', 'timing.head', '--seed', '5', ...files], { cwd });
  const [json, markdown, page] = await Promise.all([1, 3, 5].map((at) => readFile(join(cwd, files[at]), 'utf8')));
  const report = JSON.parse(json);
  expect([code, report]).toMatchObject([0, { format: 'tstest-conformance', version: 1, ok: true, seed: 5 }]);
  const [head] = report.providers[2].timings;
  expect(head).toMatchObject({ id: 'timing.head', requests: 1, requestBudget: 1 });
  expect(head.samples).toContain(head.p50);
  for (const text of [markdown, page]) expect(text).toInclude(lastLine);
  expect(page.match(/<svg role="img"/g)).toHaveLength(3);
});

tap.test(
  '--json before a target prints only JSON, the plan goes to stderr, and the rerun command fails alike',
  async () => {
    const { code, stdout, stderr } = await conformance(['--json', LOSSY, '--grep', 'list\\.dot']);
    const [{ plan, cases }] = JSON.parse(stdout).providers;
    expect(code).toEqual(1);
    expect(plan).toInclude('tstest-conformance-');
    expect(stderr).toInclude(plan);
    const { rerun } = cases.find(({ status }) => status === 'failed');
    expect((await conformance([LOSSY, ...rerun.split(' ').slice(-4)])).failed).toEqual(['list.dot-files']);
  },
);

tap.test('a known difference does not fail the run, until it starts to pass', async () => {
  const cwd = await fixtures.tempDir();
  await writeFile(join(cwd, 'known.yml'), 'list.dot-files: hides dot files\n');
  const args = ['--known', 'known.yml', '--only', 'list.dot-files'];
  const lossy = await conformance([LOSSY, ...args], { cwd });
  expect(lossy.code).toEqual(0);
  expect(lossy.stdout).toInclude('≈ lossy-provider.ts  hides dot files');
  expect(lossy.lastLine).toInclude('0 failed, 1 known');
  expect(await conformance(['memory:', ...args], { cwd })).toMatchObject({ code: 1, failed: ['list.dot-files'] });
});

tap.test('a list of known differences reads the same however it was saved, and a bad one names the cause', async () => {
  const file = join(await fixtures.tempDir(), 'known');
  const read = (content) => writeFile(file, content).then(() => readKnown(file));
  for (const content of [
    '\ufeff{\r\n\t"list.order": "né"\r\n}\r\n',
    Buffer.from('\ufeff# why\r\nList.Order: né\r\n', 'utf16le'),
    'list.order: >\n  né\n',
  ])
    expect(await read(content)).toEqual({ 'list.order': 'né' });
  expect(await read('# none yet\n')).toEqual({});
  for (const [content, cause] of [
    ['["list.order"]', 'it is a list'],
    ['list.order:', 'list.order has no reason'],
    ['{"a.b": "x",\n"a.b": "y"}', 'line 2'],
    ['a.b: x\nA.b: y', 'listed twice'],
    ['{"a.b": "x"', 'line 1'],
    [`a.b: ${'x'.repeat(200_000)}`, 'exceed 100 KiB'],
  ])
    await expect(read(content)).rejects.toThrow(cause);
});

tap.test('wrong usage ends with 2 before the run, and overwrites nothing', async () => {
  const cwd = await fixtures.tempDir();
  const mine = ['known.json', 'mine.ts', 'old.md'];
  for (const name of mine) await writeFile(join(cwd, name), '{}');
  for (const [args, cause] of [
    [['--markdown', 'old.md', '--html', 'mine.ts/r.html'], 'Cannot write the report mine.ts/r.html'],
    [['--html', 'mine.ts'], 'looks like a target'],
    [['--known', 'known.json', '--json', 'known.json'], '--known and --json both use'],
    [['--known', 'missing.yml'], 'missing.yml'],
    [['--seed', 'x'], 'whole number'],
  ]) {
    const { code, stdout, stderr } = await conformance(['file:data', ...args], { cwd });
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toInclude(cause);
  }
  expect((await readdir(cwd)).sort()).toEqual(mine);
  for (const name of mine) expect(await readFile(join(cwd, name), 'utf8')).toEqual('{}');
});

tap.test('a filter that names nothing is not a pass', async () => {
  for (const [args, cause] of [
    [['--only', 'read.range,kyes'], 'Did you mean keys?'],
    [['--grep', 'no such rule'], 'No case ran'],
  ]) {
    const { code, stdout } = await conformance(['memory:', ...args]);
    expect(code).toEqual(2);
    expect(stdout).toInclude(cause);
  }
});

tap.test('Ctrl+C, even when npm repeats it, leaves a bucket as it was', async (tools) => {
  if (process.platform === 'win32') tools.skip('Windows cannot send a child Ctrl+C');
  const s3 = await fixtures.s3Server();
  await s3.store.put('precious', '');
  const { child, ended, said } = await startCommand([`s3://${s3.bucket}?endpoint=${s3.url}`, '--json'], {
    env: s3.env,
  });
  while (s3.requests.count('PutObject') < 5 && child.exitCode === null) await s3.store.head('precious');
  child.kill('SIGINT');
  await said('Stopping');
  child.kill('SIGINT');
  const { code, stdout } = await ended;
  expect([code, JSON.parse(stdout)]).toMatchObject([1, { interrupted: true, problems: ['The run was interrupted.'] }]);
  expect(JSON.parse(stdout).counts.skipped).toBeGreaterThan(100);
  expect((await s3.store.list()).objects.map(({ key }) => key)).toEqual(['precious']);
});

export default tap.start();
