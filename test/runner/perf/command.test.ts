import { readdirSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { parseArguments } from '../../../ts/runner/cli/parse-arguments.js';
import { Gate } from '../../../ts/runner/perf/index.js';
import { fixtures } from '../../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { kitRoot, makeProject, tapFile } from '../project.js';

const sample = readFileSync(join(kitRoot, 'test/formats/run-record/version-1.json'), 'utf8');
const costlier = sample.replace('"value": 2,', '"value": 3,').replace('T08:', 'T09:');
const counting = (n) => ({
  'test/a.test.ts': tapFile(`tap.test('put', async (tools) => tools.metric('requests', ${n}, 'requests'));`),
});
const read = ({ cwd }, name) => readFileSync(join(cwd, name), 'utf8');

tap.test('one file can be the baseline and then take the new run', async () => {
  const project = makeProject(counting(1));
  const flags = ['--baseline', 'runs/last.json', '--save', 'runs/last.json'];
  const first = await project.tstest(...flags);
  expect(first.exitCode).toEqual(0);
  expect(first.stderr).toInclude('NOTHING WAS COMPARED');
  expect(read(project, 'runs/last.json')).not.toInclude(`"${hostname()}"`);

  project.write(counting(2));
  const second = await project.tstest(...flags, '--json');
  expect(second.exitCode).toEqual(1);
  expect(second.stderr).toInclude('1 regression');
  expect(second.stdout).not.toInclude('regression');
  expect(JSON.parse(read(project, 'runs/last.json')).files[0].tests[0].metrics[0].value).toEqual(2);
  expect(readdirSync(join(project.cwd, 'runs'))).toEqual(['last.json']);
});

tap.test('a benchmark that fails only when it is measured fails the run and the record', async () => {
  const body = `let calls = 0; tap.bench('tires', () => { if (++calls > 20) throw new Error('worn out'); });`;
  const project = makeProject({ 'test/a.test.ts': tapFile(body) });
  const { exitCode, stderr } = await project.tstest('--save', 'run.json');
  expect(exitCode).toEqual(1);
  expect(stderr).toInclude('worn out');
  expect(JSON.parse(read(project, 'run.json'))).toMatchObject({ ok: false, files: [{ status: 'failed' }] });
});

tap.test('an interrupted run keeps the old record, and leaves no old report', async (tools) => {
  if (process.platform === 'win32') tools.skip('Windows cannot send Ctrl+C to one process');
  const body = `tap.test('waits', () => new Promise(() => { console.log('started'); setInterval(() => {}, 1000); }));`;
  const project = makeProject({ 'test/a.test.ts': tapFile(body), 'run.json': sample, 'report.md': 'passed' });
  const { child, until, done } = project.start(
    '-v --save run.json --baseline run.json --markdown report.md'.split(' '),
  );
  await until('started');
  child.kill('SIGINT');
  expect((await done).exitCode).toEqual(1);
  expect([read(project, 'run.json'), read(project, 'report.md')]).toEqual([sample, '']);
});

tap.test('a path that cannot be written stops the command before any test', async () => {
  const { exitCode, stdout, stderr } = await makeProject(counting(1)).tstest('--save', 'package.json/run.json');
  expect([exitCode, stdout]).toEqual([2, '']);
  expect(stderr).toInclude('Cannot write package.json/run.json for --save');
});

tap.test('an output may not be a folder, a source file, a target or another file of the command', async () => {
  const { cwd } = makeProject({ 'run.json': sample });
  const at = (name) => join(cwd, name);
  for (const [options, problem] of [
    [{ save: cwd }, 'it is a folder'],
    [{ save: at('a.test.ts') }, '--save needs a file to write'],
    [{ save: 's3://user:secret@bucket' }, '--save needs a file to write'],
    [{ baseline: at('run.json'), html: at('run.json') }, '--baseline and --html both use'],
    [{ baseline: at('none.json'), save: at('run.json') }, 'there is no such file'],
    [{ baseline: at('run.json'), history: cwd }, 'Add --html FILE'],
  ] as const) {
    expect(await Gate.open({ color: false, ...options }).catch(({ message }) => message)).toInclude(problem);
  }
  expect(read({ cwd }, 'run.json')).toEqual(sample);
});

tap.test('flags that make no sense together are refused, and defaults give way', () => {
  const { cwd } = makeProject({ 'package.json': '{ "tstest": { "coverage": true, "threshold": 5 } }' });
  for (const [line, problem] of [
    ['--against main -w', '--watch cannot go with --against'],
    ['--save a.json --coverage', '--coverage cannot go with --save'],
    ['--baseline a.json --inspect-brk', '--inspect-brk cannot go with --baseline'],
    ['--baseline a.json --against main', 'Give one of them'],
    ['--save a.json --html a.html', 'Add --baseline or --against'],
    ['--base-setup make', 'Add --against'],
  ]) {
    expect(() => parseArguments(line.split(' '), cwd)).toThrow(problem);
  }
  expect(parseArguments(['--against', 'main'], cwd)).toMatchObject({ coverage: false, threshold: 5 });
  expect(parseArguments(['--against', 'main', '--threshold', '2.5%'], cwd).threshold).toEqual(2.5);
  expect(parseArguments([], cwd).coverage).toBeTrue();
});

tap.test('compare exits with 1 for a regression, 0 for an improvement and 2 for a damaged record', async () => {
  const project = makeProject({ 'a.json': sample, 'b.json': costlier, 'cut.json': sample.slice(0, 200) });
  const [worse, better, damaged] = await Promise.all([
    project.tstest('compare', 'a.json', 'b.json', '--json'),
    project.tstest('compare', 'b.json', 'a.json'),
    project.tstest('compare', '.'),
  ]);
  expect([worse.exitCode, better.exitCode, damaged.exitCode]).toEqual([1, 0, 2]);
  const { format, ok, entries } = JSON.parse(worse.stdout);
  expect([format, ok]).toEqual(['tstest-comparison', false]);
  expect(entries.filter(({ regression }) => regression)).toMatchObject([{ metric: 'requests', base: 2, next: 3 }]);
  expect(damaged.stderr).toInclude('cut.json is cut short');
});

tap.test("compare takes a folder's two newest, writes the reports and adds to the job summary", async () => {
  const oldest = costlier.replace('T09:', 'T07:');
  const project = makeProject({ 'r/a.json': costlier, 'r/b.json': sample, 'r/c.json': oldest, summary: 'Earlier\n' });
  const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: join(project.cwd, 'summary') };
  const { exitCode } = await project.start('compare r --markdown out/r.md --html out/r.html'.split(' '), { env }).done;
  expect(exitCode).toEqual(1);
  expect(read(project, 'out/r.md')).toInclude('1 regression');
  expect(read(project, 'summary')).toEqual(`Earlier\n\n${read(project, 'out/r.md')}`);
  expect(read(project, 'out/r.html')).toInclude('Trend');
});

tap.test('conformance catches one more request, and its record tells nothing of the target', async () => {
  const { env, bucket } = await fixtures.s3Server();
  const metrics = [{ name: 'requests', value: 0, unit: '' }];
  const baseline = JSON.parse(sample);
  const tests = [{ name: 's3 > timing.head: head', status: 'passed', durationMs: 1, metrics }];
  baseline.files = [{ ...baseline.files[0], path: 'conformance', tests }];
  const project = makeProject({ 'run.json': JSON.stringify(baseline) });
  const target = `s3://${bucket}?endpoint=${env.AWS_ENDPOINT_URL}`;
  const args = ['conformance', target, ...'--only timing.head --baseline run.json --save run.json'.split(' ')];
  const { exitCode, stdout } = await project.start(args, { env: { ...env, AWS_EC2_METADATA_DISABLED: 'true' } }).done;
  expect(stdout).toInclude('1 regression');
  expect(exitCode).toEqual(1);
  const saved = read(project, 'run.json');
  expect(JSON.parse(saved)).toMatchObject({ ok: true, files: [{ path: 'conformance' }] });
  for (const secret of [env.AWS_SECRET_ACCESS_KEY, new URL(env.AWS_ENDPOINT_URL).host, project.cwd])
    expect(saved).not.toInclude(secret);
});

export default tap.start();
