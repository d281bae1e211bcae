import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FLAG_GROUPS, namesOf } from '../../../ts/runner/cli/flags.js';
import { foreignCopyWarning } from '../../../ts/runner/cli/foreign-copy-warning.js';
import { parseArguments } from '../../../ts/runner/cli/parse-arguments.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { kitRoot, makeProject, tapFile } from '../project.js';

const manifest = (tstest) => JSON.stringify({ type: 'module', tstest });
const parse = (tstest, ...args) =>
  parseArguments(args, makeProject({ 'package.json': manifest(tstest), 'test/x': '' }).cwd);
const passing = tapFile(`tap.test('t', async () => {});`);

tap.test('package.json gives the defaults', async () => {
  const settings = { paths: 'src', jobs: 4, timeout: 1.5, bail: true, color: false, tags: ['a,b', 'c'], logfile: true };
  expect(parse({ ...settings, watchIgnore: '*.{a,b},c' })).toEqual({
    paths: ['src'],
    jobs: 4,
    timeoutSeconds: 1.5,
    bail: true,
    color: false,
    tags: ['a', 'b', 'c'],
    logfile: true,
    watchIgnore: ['*.{a,b}', 'c'],
  });
});

tap.test('a flag replaces its default, and switches go both ways', async () => {
  const settings = {
    paths: ['src'],
    jobs: 4,
    bail: true,
    color: false,
    tags: 'a',
    quiet: true,
    changed: 'main',
    logfile: true,
  };
  const args = ['lib', '--jobs=2', '--no-bail', '--color', '--tags', 'b', '-v', '--no-changed', '--no-log-file'];
  expect(parse(settings, ...args)).toMatchObject({
    paths: ['lib'],
    jobs: 2,
    bail: false,
    color: true,
    tags: ['b'],
    quiet: false,
    changed: false,
    logfile: false,
  });
  expect(parse({ reporter: ['terminal', 'junit=j.xml'] }, '--json').reporter).toEqual(['junit=j.xml']);
  expect(parse({ json: true }, '--reporter', 'tap').json).toBeFalse();
  expect(parse({}, '--log-file', '--no-color', '-w')).toMatchObject({ logfile: true, color: false, watch: true });
});

tap.test('a wrong setting is named, with what to do', async () => {
  const cases = [
    [{ timout: 5 }, /"tstest.timout" in .*package.json is not a setting. Did you mean "timeout"\?/],
    [{ 'watch-ignore': 'a' }, /Did you mean "watchIgnore"\?/],
    [{ constructor: 1 }, /The settings are paths, grep/],
    [{ jobs: '4' }, /"tstest.jobs" .* must be a number, not "4"/],
    [{ jobs: 0 }, /"tstest.jobs" .* cannot be 0. It must be a whole number/],
    [{ paths: ['a', 1] }, /must be a string or an array of strings/],
    [{ isolate: 'thread' }, /process or module/],
    [{ updateSnapshots: true }, /Pass --update-snapshots/],
    ['tstest test/', /must be an object/],
  ] as const;
  for (const [settings, message] of cases) expect(() => parse(settings)).toThrow(message);
});

tap.test('a package.json with a BOM or in UTF-16 is read', async () => {
  for (const encoding of ['utf8', 'utf16le'] as const) {
    const { cwd } = makeProject({ 'package.json': Buffer.from(`\uFEFF${manifest({ jobs: 3 })}`, encoding) });
    expect(parseArguments([], cwd).jobs).toEqual(3);
  }
});

tap.test('--changed takes a ref, and leaves a path or glob alone', async () => {
  for (const path of ['test', 'gone/', 'src/**/*.ts'])
    expect(parse({}, '--changed', path)).toMatchObject({ changed: true, paths: [path] });
  expect(parse({}, '--changed', 'origin/main', 'test')).toMatchObject({ changed: 'origin/main', paths: ['test'] });
  expect(parse({}, '--changed=test')).toMatchObject({ changed: 'test', paths: [] });
});

tap.test('the command runs the default paths, and exits with 2 on a wrong setting', async () => {
  const { tstest, write } = makeProject({ 'package.json': manifest({ paths: ['spec'] }), 'spec/a.test.ts': passing });
  expect((await tstest()).lastLine).toEqual('1 passed, 0 failed, 0 skipped');
  write({ 'package.json': manifest({ bail: 'yes' }) });
  expect(await tstest()).toMatchObject({ exitCode: 2, stdout: '' });
});

tap.test('the help and the manual list every flag', async () => {
  const { stdout } = await makeProject({ 'package.json': '{' }).tstest('--help');
  const manual = readFileSync(join(kitRoot, 'docs/running-tests.md'), 'utf8');
  for (const name of Object.values(FLAG_GROUPS).flat().flatMap(namesOf)) {
    for (const text of [stdout, manual]) expect(text).toMatch(new RegExp(`--(no-)?${name}\\b`));
  }
});

tap.test('a copy from elsewhere warns inside the repository, and nowhere else', async () => {
  const clone = makeProject({ 'package.json': '{ "name": "tstest-kit" }', 'test/x': '' });
  expect((await clone.tstest('--version')).stderr).toInclude('Use `node cli.js`');
  expect(foreignCopyWarning(join(clone.cwd, 'test'))).toBeDefined();
  expect([foreignCopyWarning(kitRoot), foreignCopyWarning(makeProject({}).cwd)]).toEqual([undefined, undefined]);
});

export default tap.start();
