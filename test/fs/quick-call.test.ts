import { setImmediate as turn } from 'node:timers/promises';
import { quickCall } from '../../ts/fs/quick-call.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const way = () =>
  quickCall(
    () => 'direct',
    () => turn('pool'),
  );

tap.test('a loop of quick calls lets the event loop turn', async () => {
  let hasTurned = false;
  setImmediate(() => (hasTurned = true));
  for (let calls = 0; calls < 200; calls++) await way();
  expect(hasTurned).toEqual(true);
});

tap.test('after a slow call the next ones take the pool, and later ones are direct again', async () => {
  const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  while ((await quickCall(block, () => turn('pool'))) === 'pool');
  for (let calls = 0; calls < 20; calls++) expect(await way()).toEqual('pool');
  while ((await way()) === 'pool');
});

export default tap.start();
