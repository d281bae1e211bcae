import assert from 'node:assert/strict';
import { observeAsyncAssertions } from '../../../ts_tapbundle/expect/index.js';
import { expect, expectAsync, tap } from '../../../ts_tapbundle/index.js';
import { failureOf } from './failure-of.js';

const rejection = () => Promise.reject(new RangeError('too far'));

tap.test('a promise is judged by how it settles', async () => {
  await expect(Promise.resolve(1)).resolves.toEqual(1);
  await expect(Promise.resolve(1)).toEqual(1);
  await expect(Promise.resolve()).resolves.not.toThrow();
  await expectAsync(Promise.resolve({ a: [1] }))
    .property('a')
    .arrayItem(0)
    .not.toEqual(2);
  await expect(rejection()).rejects.toThrow(RangeError);
  await expect(rejection).rejects.toMatchObject({ message: 'too far' });
  await failureOf(() => expect(Promise.resolve(false)).toBeTruthy());
  await failureOf(() => expect(rejection()).rejects.toThrow('too near'));
});

tap.test('a promise that settles the other way fails under .not too', async () => {
  assert.ok((await failureOf(() => expect(rejection()).resolves.not.toEqual(1))).cause instanceof RangeError);
  await failureOf(() => expect(Promise.resolve(1)).rejects.not.toThrow());
  await failureOf(() => expect(1).resolves.not.toEqual(2));
  await failureOf(() => expectAsync(1).toEqual(1));
});

tap.test('a question about the promise itself does not wait for it', () => {
  const pending = new Promise(() => {});
  assert.ok(!(expect(pending).toBeInstanceOf(Promise) instanceof Promise));
  assert.throws(() => expect(pending).not.toBe(pending));
});

tap.test('withTimeout fails a promise that never settles', async () => {
  const failure = await failureOf(() =>
    expect(new Promise(() => {}))
      .resolves.withTimeout(1)
      .not.toEqual(1),
  );
  assert.match(failure.message, /timed out after 1ms/);
  await expect(Promise.resolve(1)).withTimeout(3_600_000).toEqual(1);
});

tap.test('an observer learns whether an assertion was awaited', async () => {
  const seen = [];
  const stop = observeAsyncAssertions((_assertion, wasHandled) => seen.push(wasHandled));
  expect(Promise.resolve(1)).resolves.toEqual(1);
  await expect(Promise.resolve(1)).resolves.toEqual(1);
  stop();
  assert.deepEqual(
    seen.map((wasHandled) => wasHandled()),
    [false, true],
  );
});

tap.test('modifiers leave the assertion they came from unchanged, and matchers chain', () => {
  const assertion = expect({ a: 'x' });
  assertion.not.toEqual(1);
  assertion.property('a').string.toStartWith('x').toHaveLength(1);
  assertion.object.toEqual({ a: 'x' });
  assert.throws(() => assertion.setFailMessage('mine').toBeNull(), { message: 'mine' });
});

tap.test('a path that breaks off does not satisfy .not', async () => {
  const failure = await failureOf(() => expect({}).property('a').property('b').not.toEqual(1));
  assert.match(failure.message, /Cannot reach \.a\.b/);
});

tap.test('an unknown matcher throws, even uncalled', () => {
  assert.throws(() => expect(1).not.toEqaul, /no matcher "toEqaul"/);
  assert.throws(() => expect(1).to.be.true, /no matcher "to"/);
});

tap.test('custom matchers work in both styles, asynchronously, and as stand-ins', async () => {
  expect.extend({
    toBeOdd: (n) => ({ pass: n % 2 === 1, message: `${n} has the wrong parity` }),
    toHaveId(received, id) {
      const message = () => `${this.isNot ? 'unwanted' : 'wanted'} ${this.utils.printExpected(id)}`;
      return { pass: this.equals(received.id, id), message, actual: received.id, expected: id };
    },
    toBeLater: async (received) => ({ pass: received }),
    toAnswerBadly: () => undefined,
  });
  expect(1).toBeOdd();
  expect([1, 2]).toEqual([expect.toBeOdd(), expect.not.toBeOdd()]);
  assert.throws(() => expect(2).toBeOdd(), { message: '2 has the wrong parity' });
  assert.throws(() => expect({ id: 1 }).toHaveId(2), { message: 'wanted 2', actual: '1', expected: '2' });
  assert.throws(() => expect({ id: [1] }).not.toHaveId([1]), { message: 'unwanted [1]' });
  assert.equal((await failureOf(() => expect(false).toBeLater())).message, 'Expected false to be later');
  await failureOf(() => expect(1).not.toAnswerBadly());
});

export default tap.start();
