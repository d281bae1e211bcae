import { expect, fn, spyOn, tap } from '../../../ts_tapbundle/index.js';
import { failureOf } from '../expect/failure-of.js';
import { runInProcess, throws } from './run-in-process.js';

tap.test('a spy records arguments, this and results', () => {
  const half = fn((n) => (n % 2 ? throws('odd')() : n / 2));
  const owner = { half };
  owner.half(4);
  expect(() => half(3)).toThrow('odd');
  expect(half.mock).toMatchObject({
    calls: [[4], [3]],
    results: [
      { type: 'return', value: 2 },
      { type: 'throw', value: new Error('odd') },
    ],
  });
  expect([half.mock.lastCall, half.mock.contexts[0] === owner]).toEqual([[3], true]);
});

tap.test('behaviours for one call come first, in order', async (tools) => {
  const spy = tools.fn(() => 'first');
  spy.mockReturnValue('lasting').mockReturnValueOnce(1);
  spy.mockImplementationOnce(() => 2);
  spy.mockResolvedValueOnce(3).mockRejectedValueOnce(new Error('4'));
  expect([spy(), spy(), await spy()]).toEqual([1, 2, 3]);
  await expect(spy()).rejects.toThrow('4');
  expect(spy.mockClear().mock.calls).toEqual([]);
  expect(spy()).toEqual('lasting');
  expect(spy.mockReturnValueOnce(5).mockReset()()).toEqual('first');
  await expect(spy.mockResolvedValue(6)()).resolves.toEqual(6);
  await expect(spy.mockRejectedValue(7)()).rejects.toEqual(7);
});

const used = fn((n) => (n > 2 ? throws('big')() : n * 10));
used(1);
used(2);
expect(() => used(3)).toThrow();

tap.test.each([
  ['toHaveBeenCalledTimes', [3], [2]],
  ['toHaveBeenCalledWith', [expect.any(Number)], [2, undefined]],
  ['toHaveBeenLastCalledWith', [3], [2]],
  ['toHaveBeenNthCalledWith', [2, 2], [4]],
  ['toHaveReturnedTimes', [2], [3]],
  ['toHaveReturnedWith', [20], [new Error('big')]],
  ['toHaveNthReturnedWith', [1, 10], [3, undefined]],
])('%s tells right from wrong', async (name, right, wrong) => {
  expect(used)[name](...right);
  expect(used).not[name](...wrong);
  await failureOf(() => expect(used)[name](...wrong));
  await failureOf(() => expect(used).not[name](...right));
});

tap.test.each([
  ['toHaveBeenCalled', []],
  ['toHaveBeenCalledOnce', []],
  ['toHaveBeenCalledExactlyOnceWith', [1]],
  ['toHaveReturned', []],
  ['toHaveLastReturnedWith', [undefined]],
])('%s holds only after the call, and never for a plain function', async (name, args) => {
  const spy = fn();
  expect((await failureOf(() => expect(spy)[name](...args))).message).toInclude('never called');
  spy(1);
  expect(spy)[name](...args);
  expect((await failureOf(() => expect(() => {}).not[name](...args))).message).toInclude('needs a spy');
});

tap.test('a failure lists the calls', async () => {
  const { message } = await failureOf(() => expect(used).toHaveBeenCalledOnce());
  expect(message).toInclude('It was called 3 times:\n  1. (1) gave 10');
});

tap.test('getters, setters and plain properties can be spied on and restored', () => {
  const box = {
    plain: 1,
    get double() {
      return this.plain * 2;
    },
    set double(value) {
      this.plain = value / 2;
    },
  };
  const before = Object.getOwnPropertyDescriptors(box);
  const spies = [spyOn(box, 'double', 'get'), spyOn(box, 'double', 'set'), spyOn(box, 'plain', 'get')];
  box.double = 8;
  spies[2].mockReturnValueOnce(50);
  expect([box.double, box.double]).toEqual([100, 8]);
  expect(spies[1]).toHaveBeenCalledWith(8);
  for (const spy of spies) spy.mockRestore();
  expect(Object.getOwnPropertyDescriptors(box)).toEqual(before);
});

tap.test('a spied class still makes its instances, or those of a stand-in', () => {
  class Point {
    static origin = 0;
    #x;
    constructor(x) {
      this.#x = x;
    }
    x() {
      return this.#x;
    }
  }
  const shapes = { Point };
  const spy = spyOn(shapes, 'Point');
  const point = new shapes.Point(3);
  expect([point.x(), point instanceof Point, point instanceof shapes.Point]).toEqual([3, true, true]);
  expect([shapes.Point.origin, spy.mock.instances[0] === point]).toEqual([0, true]);
  spy.mockImplementation(
    class {
      x() {
        return 9;
      }
    },
  );
  expect(new shapes.Point(1).x()).toEqual(9);
});

tap.test('a spy ends with its test, also on failure, and leaves the spy of the file in place', async () => {
  const object = Object.create({ name: () => 'real' });
  const seen = [];
  await runInProcess((t) => {
    t.beforeAll((tools) => tools.spyOn(object, 'name').mockReturnValue('file'));
    t.test('a', () => {
      spyOn(object, 'name').mockReturnValue('test');
      seen.push(object.name());
      t.fail();
    });
    t.test('b', () => seen.push(object.name()));
  });
  expect([seen, Object.keys(object), object.name()]).toEqual([['test', 'file'], [], 'real']);
});

tap.test('the original comes back when parallel tests end in the order they began', async () => {
  const object = { run() {} };
  const { run } = object;
  await runInProcess((t) => {
    const first = t.testParallel('a', (tools) => void tools.spyOn(object, 'run'));
    t.testParallel('b', (tools) => tools.spyOn(object, 'run') && first.testPromise);
  });
  expect(object.run).toBe(run);
});

tap.test('what cannot be spied on is refused with the reason', async () => {
  expect(() => spyOn({}, 'a')).toThrow('no such property');
  expect(() => spyOn({ a: 1 }, 'a')).toThrow('not a function');
  expect(() => spyOn(Object.freeze({ a() {} }), 'a')).toThrow('frozen');
});

export default tap.start();
