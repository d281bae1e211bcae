import { stripVTControlCharacters } from 'node:util';
import { pickColors } from '../../../ts/runner/report/colors.js';
import { LiveProgress } from '../../../ts/runner/report/live-progress.js';
import { StatusArea } from '../../../ts/runner/report/status-area.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';

/** The lines of the first frame that is drawn while these many files run. */
async function statusOf(count, screen) {
  const files = Array.from({ length: count }, (_, n) => ({ id: n + 1, path: `${n + 1}.ts`, runtime: 'node' }));
  const keepAlive = setInterval(() => {}, 1000);
  let live: LiveProgress;
  const frame = await new Promise<string>((resolve) => {
    live = new LiveProgress(resolve, pickColors(false, true), screen);
    live.onEvent({ type: 'run:start', cwd: '.', files });
    for (const file of files) live.onEvent({ type: 'file:start', file });
    for (const name of ['done', 'two\nlines']) live.onEvent({ type: 'test:start', file: files[0], name });
    live.onEvent({ type: 'test:end', file: files[0], test: { name: 'done', status: 'passed' } });
  });
  live.onEvent({ type: 'run:end' });
  clearInterval(keepAlive);
  return stripVTControlCharacters(frame).trim().split('\n');
}

tap.test('the status names running files and tests, the counts and the time', async () => {
  const lines = await statusOf(2, { columns: 80, rows: 24 });
  expect(lines.slice(0, 2)).toEqual(['› 1.ts (node) > two\\nlines', '› 2.ts (node)']);
  expect(lines[2]).toMatch(/^0\/2 files \| 1 passed, 0 failed, 0 skipped \| \d.*s$/);
});

tap.test('the status fits a small terminal', async () => {
  expect(await statusOf(9, { columns: 16, rows: 5 })).toEqual(['› 1.ts (node)…', '  and 8 more', '0/9 files | 1 …']);
});

tap.test('the status is erased before output, waits for an open line, and leaves nothing behind', () => {
  const area = new StatusArea();
  const erase = '\r\x1b[2K\x1b[1C\x1b[J\r';
  expect(area.frame('one\n', ['a', 'b'])).toEqual('one\n\x1b[?7l\na\nb\x1b[?7h\r\x1b[2A');
  expect(area.frame('open', ['a'])).toEqual(`${erase}open`);
  expect(area.frame('', ['a'])).toEqual('');
  expect(area.frame('\n', ['a'])).toStartWith('\n\x1b[?7l');
  expect(area.frame('end\n', [])).toEqual(`${erase}end\n`);
});

export default tap.start();
