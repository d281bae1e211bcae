import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { parse } from 'yaml';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { cli, kitRoot, makeProject } from '../project.js';

const example = (path) => readFileSync(join(kitRoot, 'examples/regressions', path), 'utf8');
const { steps } = parse(example('.github/workflows/performance.yml')).jobs.performance;
const SOURCE = 'src/word-index.ts';
const SPEED = 'test/speed.test.ts';
const PRELUDE = `npx() { test "$1" = tstest; shift; "$NODE" "$CLI" "$@"; }
commit() { git add . && git -c user.name=test -c user.email=test@example.test commit -q --allow-empty -m "$1"; }`;

const register = process.platform === 'win32' ? tap.skip : tap;

register.test("the example's workflow keeps a history, and stops a pull request that adds a request", async (tools) => {
  tools.timeout(180_000);
  const paths = ['package.json', '.gitignore', SOURCE, 'test/word-index.test.ts'];
  const project = makeProject(Object.fromEntries(paths.map((path) => [path, example(path)])));
  const read = (path) => readFileSync(join(project.cwd, path), 'utf8');
  const env = {
    NODE: process.execPath,
    CLI: cli,
    AWS_EC2_METADATA_DISABLED: 'true',
    GIT_CONFIG_GLOBAL: devNull,
    GITHUB_ACTIONS: 'true',
    GITHUB_STEP_SUMMARY: join(project.cwd, '../summary.md'),
  };
  const shell = (script) =>
    project.start([`${PRELUDE}\nGITHUB_SHA=$(git rev-parse -q --verify HEAD || true)\n${script}`], {
      env,
      command: ['bash', '-ec'],
    }).done;
  const expectExit = ({ exitCode, stdout, stderr }, wanted) => {
    if (exitCode !== wanted) throw new Error(`Exit code ${exitCode}:\n${stdout}${stderr}`);
  };
  const stepsOn = (event) => steps.filter((step) => step.run && step.if === `github.event_name == '${event}'`);

  expectExit(await shell('git init -q'), 0);
  // Measuring takes many processes, so the benchmarks are in the first commit only, and run briefly.
  const brief = 'const bench = (name, run, options) => tap.bench(name, run, { ...options, time: 20 });';
  project.write({ [SPEED]: `${brief}\n${example(SPEED).replaceAll('tap.bench(', 'bench(')}` });
  for (const subject of ['First', 'Second']) {
    expectExit(await shell(`commit ${subject}`), 0);
    for (const step of stepsOn('push')) expectExit(await shell(step.run), 0);
    rmSync(join(project.cwd, SPEED), { force: true });
  }
  expect(readdirSync(join(project.cwd, 'records')).length).toEqual(2);
  expect(read('report/index.html')).toInclude('The last 2 runs');
  expect(read('../summary.md')).toInclude('- benchmark `search for two words`');

  project.write({
    [SOURCE]: example(SOURCE).replace(/await store.put.*/, "$&\nawait store.head('index.json');"),
    '../summary.md': '',
  });
  expectExit(await shell('commit Worse'), 0);
  const gate = await shell(stepsOn('pull_request')[0].run);
  expectExit(gate, 1);
  expect(gate.stdout).toMatch(/✗ saving an index › requests +1 +2 /);
  expect(read('report/report.md')).toStartWith('## Performance: ✗ 1 regression');
  expect(read('../summary.md')).toInclude(read('report/report.md'));
  expect(read('report/index.html')).toInclude('The last 3 runs');
  expect(JSON.parse(read('report/run.json')).commit.subject).toEqual('Worse');
});

export default tap.start();
