import { expect, tap } from '../../../ts_tapbundle/index.js';
import { never, runInProcess, throws } from '../tap/run-in-process.js';
import { failureOf } from './failure-of.js';

const messagesOf = ({ tests }) => tests.map(({ errors }) => errors.map(({ message }) => message));

tap.test('assertions are counted for each test, also in parallel', async () => {
  const run = await runInProcess((t) => {
    t.testParallel.each([1, 2, 3])('%d', async (count, tools) => {
      expect.assertions(2);
      for (let made = 0; made < count; made++) await expect(tools.delayFor(1)).resolves.toBeUndefined();
    });
    t.test('none', () => expect.hasAssertions());
    t.test('some', () => [expect.hasAssertions(), expect(1).toBe(1)]);
  });
  expect(messagesOf(run)).toEqual([
    ['Expected 2 assertions, but the test made 1'],
    [],
    ['Expected 2 assertions, but the test made 3'],
    ['Expected at least one assertion, but the test made 0'],
    [],
  ]);
});

tap.test('soft assertions let the test go on, and all of them fail it', async () => {
  const run = await runInProcess((t) =>
    t.test('a', async () => {
      expect.soft(1, 'one').toBeNull();
      await expect.soft(Promise.resolve(2), 'two').resolves.toBeNull();
      expect.soft(null).toBeNull();
    }),
  );
  expect(run.verdicts).toEqual(['fail']);
  expect(messagesOf(run)).toEqual([['one: Expected 1 to be null', 'two: Expected 2 to be null']]);
});

tap.test('a soft assertion outside a test throws', async () => {
  await runInProcess((t) => {
    t.test('a', () => {});
    return failureOf(() => expect.soft(1).toBeNull());
  });
});

tap.test('polling goes on through errors until the matcher holds', async () => {
  let tries = 0;
  await expect.poll(async () => (++tries < 3 ? throws('early')() : tries), { interval: 1, timeout: 60_000 }).toBe(4);
  expect(tries).toBe(4);
});

tap.test.each([
  [() => 1, 'Expected 1 to be null'],
  [never, 'The polled function did not settle'],
])('polling gives up with the last failure (%#)', async (read, reason) => {
  const { message } = await failureOf(() => expect.poll(read, { timeout: 5 }).toBeNull());
  expect(message).toEqual(`After polling for 5ms: ${reason}`);
});

export default tap.start();
