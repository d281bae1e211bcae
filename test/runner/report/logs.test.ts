import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { diffLogs } from '../../../ts/runner/report/logs/diff-logs.js';
import { logName } from '../../../ts/runner/report/logs/log-name.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { cli, makeProject, tapFile } from '../project.js';
import { FAILING, read } from './samples.js';

const list = (project, folder) => {
  const path = join(project.cwd, '.nogit/testlogs', folder);
  return existsSync(path) ? readdirSync(path).sort() : [];
};

tap.test('logs move to previous, failures go to 00err, and changes other than timings to 00diff', async () => {
  const timed = (time) =>
    tapFile(`tap.test('a', (tools) => { console.log('took ${time}ms'); return tools.delayFor(${time}); });`);
  const project = makeProject({ 'test/a.test.ts': timed(1), ...FAILING });
  await project.tstest('--logfile', '--quiet');
  expect(read(project, '.nogit/testlogs/test__a.test.log')).toMatch(/^test\/a.test.ts \(node\)\n│ took 1ms\n✓ a /);
  expect(list(project, '.')).toEqual(['00err', 'test__a.test.log', 'test__d.test.log']);
  expect(list(project, '00err')).toEqual(['test__d.test.log']);

  project.write({ 'test/a.test.ts': timed(30), 'test/d.test.ts': tapFile(`tap.test('bad', () => {});`) });
  await project.tstest('--logfile');
  expect(list(project, 'previous')).toEqual(['test__a.test.log', 'test__d.test.log']);
  expect([list(project, '00err'), list(project, '00diff')]).toEqual([[], ['test__d.test.log']]);
  expect(read(project, '.nogit/testlogs/00diff/test__d.test.log')).toMatch(/^- ✗ bad.*^\+ ✓ bad/ms);
});

tap.test('no two files share a log name, and none is too long or leaves the folder', () => {
  const long = 'x/'.repeat(200);
  const paths = [
    'a/b.ts',
    'a__b.ts',
    'a_/b.ts',
    'a/_b.ts',
    'a/b.js',
    'a/b.js.ts',
    'a/b',
    'a b.ts',
    'a_b.ts',
    'ä.ts',
    'ö.ts',
    '../a.ts',
    '-',
    'a/b~chromium.ts',
    `a${long}c.ts`,
    `b${long}c.ts`,
  ];
  const names = paths.flatMap((path) => ['node', 'chromium'].map((runtime) => logName({ id: 1, path, runtime })));
  expect(new Set(names).size).toEqual(names.length);
  expect(names.filter((name) => !/^[\w~+-][\w.~+-]{1,200}$/.test(name))).toEqual([]);
});

tap.test('a difference is found however late in the log it comes', () => {
  const same = `${'é'.repeat(100_000)}\n${'line\n'.repeat(50_000)}`;
  const { cwd } = makeProject({ a: `${same}old\nend\n`, b: `${same}new\nend\n`, c: `${same}old\n` });
  expect(diffLogs(join(cwd, 'a'), join(cwd, 'b'))).toEndWith('\n- old\n+ new\n  end\n');
  expect(diffLogs(join(cwd, 'a'), join(cwd, 'c'))).toEndWith('\n- end\n');
  expect(diffLogs(join(cwd, 'a'), join(cwd, 'a'))).toBeUndefined();
});

tap.test('100 MB of output is logged and compared by a runner whose heap could not hold it', async () => {
  const body = `tap.test('loud', () => { for (let n = 0; n < 1000; n++) console.log('x'.repeat(100000)); });`;
  const project = makeProject({ 'test/a.test.ts': tapFile(body) });
  const command = [process.execPath, '--max-old-space-size=64', cli];
  for (const _ of [1, 2]) {
    const { exitCode } = await project.start(['--logfile', '--reporter', 'junit=out.xml'], { command }).done;
    expect(exitCode).toEqual(0);
  }
  expect(statSync(join(project.cwd, '.nogit/testlogs/test__a.test.log')).size).toBeGreaterThan(1e8);
  expect(list(project, '00diff')).toEqual([]);
});

export default tap.start();
