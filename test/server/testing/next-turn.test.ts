import { nextTurn } from '../../../ts/server/next-turn.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';

tap.test('a loop that awaits its next turn lets the event loop go round', async () => {
  let hasGoneRound = false;
  setImmediate(() => (hasGoneRound = true));
  for (let turn = 0; turn < 4; turn++) await nextTurn();
  expect(hasGoneRound).toEqual(true);
});

tap.test('the next turn comes under fake timers', async (tools) => {
  const clock = await tools.useFakeTimers();
  await nextTurn();
  expect(clock.countTimers()).toEqual(0);
});

export default tap.start();
