import { readFileSync } from 'node:fs';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { makeProject, tapFile, verdicts } from '../runner/project.js';

/** How values are printed is part of the format: a change there would fail every user's stored snapshots. */
const BODY = `
class Point { x = 1; }
tap.describe('reports', () => {
  tap.test('values', () => {
    const circular = { name: 'loop' };
    circular.self = circular;
    expect({ z: [1, -0, NaN, 2n, null, undefined, true], a: { 'two words': 'say "café"' }, empty: [{}, []] }).toMatchSnapshot();
    expect([new Map([['key', new Set([1])]]), new Date(0), /a+/gi, new TypeError('wrong'), Symbol('mark')]).toMatchSnapshot();
    expect([new Point(), new Uint8Array([1, 2]), Buffer.from('hi'), function named() {}, circular]).toMatchSnapshot();
  });
});
tap.test('text', (tools) => tools.matchSnapshot('first\\n\\nends in a space \\n\\u001b[1mbold', 'a name'));`;

tap.test('the snapshots of format 1 match the values that they were taken of', async () => {
  const stored = readFileSync(new URL('../formats/snapshots/version-1.snap', import.meta.url));
  const project = makeProject({ 'test/a.test.ts': tapFile(BODY), 'kept/test/a.test.ts.snap': stored });
  // In CI, a snapshot that is not found fails instead of being recorded.
  const run = () => project.run({ snapshotDir: 'kept', env: { CI: 'true' } });
  expect(verdicts(await run())).toEqual(['reports > values: passed', 'text: passed']);
  project.write({ 'test/a.test.ts': tapFile(BODY.replace('x = 1', 'x = 2')) });
  expect(verdicts(await run())).toEqual(['reports > values: failed', 'text: passed']);
});

export default tap.start();
