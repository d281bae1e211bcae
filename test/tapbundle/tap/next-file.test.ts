import { pathToFileURL } from 'node:url';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { kitRoot, makeProject } from '../../runner/project.js';

const TWO_FILES = `
import { tap, expect, spyOn } from '${pathToFileURL(`${kitRoot}/dist/tapbundle.js`)}';
const nextFile = () => {
  globalThis[Symbol.for('tstest-kit.host.1')] = { file: '', options: {}, snapshots: {}, send() {}, finish() {} };
};
const state = () => [
  'toBeOdd' in expect(1), 'toBeOdd' in expect, 'mock' in Math.max, 'isFake' in Date, 'LEFT_OVER' in process.env,
  process.listenerCount('uncaughtException'),
];
for (const isFirst of [true, false]) {
  nextFile();
  if (isFirst) {
    expect.extend({ toBeOdd: () => ({ pass: true }) });
    spyOn(Math, 'max');
    tap.settings({ env: { LEFT_OVER: '1' } });
    tap.defineFixture('a', () => true);
  }
  tap.test('a', async (tools) => {
    if (isFirst) await tools.useFakeTimers();
    console.log([...state(), await tools.fixture('a').catch(() => false)].join());
  });
  await tap.start();
}`;

tap.test('a file leaves nothing behind for the next one in its process', async () => {
  const project = makeProject({ 'two-files.js': TWO_FILES });
  const { stdout } = await project.start(['two-files.js'], { command: [process.execPath] }).done;
  expect(stdout).toEqual('true,true,true,true,true,1,true\nfalse,false,false,false,false,1,false\n');
});

export default tap.start();
