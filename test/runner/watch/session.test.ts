import { PassThrough } from 'node:stream';
import { readKeys } from '../../../ts/runner/watch/read-keys.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { printedPids, START_CHILDREN, untilGone } from '../processes.js';
import { makeProject, tapFile } from '../project.js';
import { importing, passing, watching } from './watching.js';

const writing = (code) => tapFile(`import * as fs from 'node:fs';\ntap.test('t', async () => { ${code} });`);
const COMPUTED_IMPORT = `await import(['node', 'os'].join(':'));`;

tap.test('a runs all, f runs what failed in any run, and q exits with the verdict', async () => {
  const project = makeProject({
    'v.ts': 'export const value = 0;',
    'test/a.test.ts': importing('../v.js'),
    'test/b.test.ts': passing,
  });
  const { next, press, save, done } = watching(project);
  await next();
  press('a');
  expect((await next()).ran).toEqual(['a', 'b']);
  expect((await save({ 'test/b.test.ts': `${passing}\n` })).ran).toEqual(['b']);
  press('f');
  expect((await next()).ran).toEqual(['a']);
  press('q');
  expect((await done).exitCode).toEqual(1);
});

tap.test('the end of stdin does not end the watch, and a clean one exits with 0', async () => {
  const project = makeProject({ 'test/a.test.ts': passing });
  const closed = watching(project, [], { input: '' });
  await closed.next();
  expect((await closed.save({ 'test/b.test.ts': passing })).ran).toEqual(['b']);
  const open = watching(project);
  await open.next();
  open.press('f');
  await open.next('No file has failed.');
  open.press('q');
  expect((await open.done).exitCode).toEqual(0);
});

tap.test('a change during a run is run afterwards', async () => {
  const waits = `console.log('waiting'); while (!fs.existsSync('go')) await new Promise((go) => setTimeout(go, 5));`;
  const project = makeProject({
    '../outside.mts': 'export const value = 1;',
    'v.ts': 'export const value = 1;',
    'test/a.test.ts': importing('../v.js'),
    'test/b.test.ts': importing('../../outside.mjs'),
    'test/c.test.ts': writing(waits),
  });
  const { next, save } = watching(project, ['-v']);
  await next('waiting');
  const first = await save({ 'v.ts': 'export const value = 0;', '../outside.mts': 'export const value = 0;', go: '' });
  expect(first.text).toInclude('3 passed, 0 failed');
  const second = await next();
  expect([second.ran, second.text.includes('0 passed, 2 failed')]).toEqual([['a', 'b'], true]);
});

tap.test('what tests write starts no run', async () => {
  const paths = ['.nogit/a.json', 'coverage/a.json', 'node_modules/a.js', '.git/a.json', 'snaps/a.json', 'logs/a.log'];
  const writes = `for (const path of ${JSON.stringify(paths)}) {
    fs.mkdirSync(path.split('/')[0], { recursive: true });
    fs.writeFileSync(path, String(Math.random()));
  }`;
  const project = makeProject({ 'test/a.test.ts': writing(COMPUTED_IMPORT + writes) });
  const { next, press } = watching(project, [
    '--snapshot-dir',
    'snaps',
    '--logfile',
    '--reporter',
    'terminal',
    '--reporter',
    'json=out.json',
  ]);
  await next();
  for (const _ of [1, 2]) {
    press('a');
    await next('Running all files.').then(({ text }) => expect(text).not.toInclude('changed'));
    await next();
  }
});

tap.test('a test that keeps changing its own import is stopped, and does not count as passing', async () => {
  const rewrites = `await import('../v.js'); fs.writeFileSync('v.ts', String(Math.random()));`;
  const project = makeProject({ 'v.ts': '1;', 'test/a.test.ts': writing(rewrites) });
  const { next, press, done } = watching(project);
  expect((await next('--watch-ignore')).text).toInclude('v.ts changed during the run');
  press('q');
  expect((await done).exitCode).toEqual(1);
});

tap.timeout(60_000).test('quitting during a run ends every child', async () => {
  const project = makeProject({
    'test/a.test.ts': tapFile(
      `tap.test('t', async (tools) => { ${START_CHILDREN} console.log('up'); await tools.delayFor(120000); });`,
    ),
  });
  for (const way of process.platform === 'win32' ? ['q'] : ['q', 'SIGINT']) {
    const { next, press, child, done, seen } = watching(project, ['-v']);
    await next('up\n');
    if (way === 'q') press('q');
    else child.kill('SIGINT');
    expect((await done).exitCode).toEqual(1);
    await untilGone(printedPids(seen.stdout));
  }
});

tap.test('a terminal is read key by key in raw mode, and restored', async () => {
  const modes = [];
  const terminal = Object.assign(new PassThrough(), { isTTY: true, setRawMode: (on) => modes.push(on) && terminal });
  const commands = [];
  const stop = readKeys(terminal as never, (command) => commands.push(command));
  terminal.emit('data', Buffer.from('\x1b[A\x1bOFxFa\x03'));
  stop();
  expect([commands, modes]).toEqual([
    ['failed', 'all', 'quit'],
    [true, false],
  ]);
});

export default tap.start();
