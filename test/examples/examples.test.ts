import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { installInto } from '../package/install-into.js';
import { kitRoot, makeProject } from '../runner/project.js';

/** Projects whose own `test` script runs here: the program behind its first word, flags for CI, and what it must print. */
const RUN_HERE = {
  'node-test': { program: [], prints: /pass 2\n. fail 0\n/ },
  provider: {
    program: ['node_modules/tstest-kit/cli.js'],
    flags: ['--no-timings'],
    prints: /\n[1-9]\d+ passed, 0 failed/,
  },
  vitest: { program: ['node_modules/vitest/vitest.mjs'], flags: ['--testTimeout=0'], prints: /Tests +2 passed \(2\)/ },
};

/** The others, and the file or folder of tests that runs each. */
const RUN_ELSEWHERE = {
  cluster: 'test/cluster',
  regressions: 'test/runner/perf/report-example.test.ts',
  's3cli-plugins': 'test/s3cli/plugins.test.ts',
  server: 'test/s3cli/serve.test.ts',
};

const read = (...path) => readFileSync(join(kitRoot, ...path), 'utf8');
const filesIn = (folder) =>
  readdirSync(join(kitRoot, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
const examples = readdirSync(join(kitRoot, 'examples'));
/** Without the declarations, which are many files and are not needed to run. */
const built = readdirSync(join(kitRoot, 'dist')).flatMap((name) => (name === 'types' ? [] : `dist/${name}`));

tap.test('every example is run, here or by a test that names its folder', () => {
  const isRun = (name) => {
    const place = RUN_ELSEWHERE[name];
    if (!place) return name in RUN_HERE;
    const files = place.endsWith('.ts') ? [join(kitRoot, place)] : filesIn(place);
    return files.some((file) => readFileSync(file, 'utf8').includes(`examples/${name}`));
  };
  expect(examples.filter((name) => !isRun(name))).toEqual([]);
});

tap.test('every example plugin is loaded by a test', () => {
  const tests = read(RUN_ELSEWHERE['s3cli-plugins']);
  const names = readdirSync(join(kitRoot, 'examples/s3cli-plugins')).map((name) => name.replace(/\.mjs$/, ''));
  expect(names.filter((name) => !tests.includes(`example('${name}')`))).toEqual([]);
});

tap.test('the Docker and Kubernetes files, which no test can run, say so in their first line', () => {
  const files = filesIn('examples').filter((file) => /(?:Dockerfile|(?:compose|kubernetes)\.ya?ml)$/.test(file));
  expect(files.length).toBeGreaterThan(0);
  expect(files.filter((file) => !readFileSync(file, 'utf8').startsWith('# Not run'))).toEqual([]);
});

for (const [name, { program, flags = [], prints }] of Object.entries(RUN_HERE)) {
  tap.test(`examples/${name} passes in a project of its own, and ends by itself`, async () => {
    const { scripts, devDependencies = {} } = JSON.parse(read('examples', name, 'package.json'));
    const project = makeProject({});
    cpSync(join(kitRoot, 'examples', name), project.cwd, { recursive: true });
    installInto(project.cwd, ['package.json', 'cli.js', ...built], Object.keys(devDependencies));
    const { stdout, stderr, exitCode } = await project.start([...scripts.test.split(' ').slice(1), ...flags], {
      command: [process.execPath, ...program],
      env: { AWS_EC2_METADATA_DISABLED: 'true', NO_COLOR: '1' },
    }).done;
    expect(stdout + stderr).toMatch(prints);
    expect(exitCode).toEqual(0);
  });
}

export default tap.start();
