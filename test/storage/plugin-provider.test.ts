import fc from 'fast-check';
import { ObjectStore, pluginToProvider } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createPlugin } from './plugin-over-map.js';

function open(methods = (_good) => ({})) {
  const good = createPlugin();
  return new ObjectStore(pluginToProvider({ ...good, ...methods(good) }, 'bucket'));
}
const failure = (call) =>
  call.then(
    () => undefined,
    (error) => error,
  );
const refuse = (message) => () => Promise.reject(new Error(message));

tap.test('a plugin that lacks methods is refused, and they are named', async () => {
  const { move: _move, checkAuth: _checkAuth, ...rest } = createPlugin();
  expect(() => pluginToProvider(rest as never, 'bucket')).toThrow('The plugin lacks move, checkAuth.');
});

tap.test('pages hold every entry of the listing, repeats and strays included, at any page size', async () => {
  const listings = fc.array(fc.constantFrom('p/a', 'p/b', 'p/ü', 'p/', 'other', ''), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(listings, fc.integer({ min: 1, max: 4 }), async (listed, limit) => {
      const store = open(() => ({ list: async () => Object.freeze(listed), readBuffer: async () => new Uint8Array() }));
      const keys = [];
      for await (const { key } of store.iterate({ prefix: 'p/', limit })) keys.push(key);
      expect(keys).toEqual([...listed].sort());
    }),
    { seed: 5 },
  );
});

tap.test('a listed key that cannot be read is an error that names it', async () => {
  const { code, message } = await failure(open(() => ({ list: async () => ['ghost'] })).list());
  expect(code).toEqual('Unknown');
  expect(message).toInclude('lists "ghost", but its readBuffer finds no such file');
});

tap.test('a key that the caller deletes during a listing is no fault of the plugin', async () => {
  const store = open((good) => ({
    async list(bucket) {
      const paths = await good.list(bucket);
      await store.delete('a');
      return paths;
    },
  }));
  await Promise.all([store.put('a', 'x'), store.put('b', 'x')]);
  expect((await store.list()).objects.map(({ key }) => key)).toEqual(['b']);
});

tap.test('a plugin that shares buffers shows it through the store, both ways', async () => {
  let kept: Uint8Array;
  const store = open(() => ({ write: async (_bucket, _path, bytes) => (kept = bytes), readBuffer: async () => kept }));
  const given = Uint8Array.of(1, 2);
  await store.put('a', given);
  given[0] = 7;
  (await (await store.get('a')).bytes())[1] = 8;
  expect([...(await (await store.get('a')).bytes())]).toEqual([7, 8]);
});

tap.test("exists and move are the plugin's own", async () => {
  const moves = [];
  const store = open(() => ({ exists: async () => true, move: async (...args) => void moves.push(args) }));
  expect(await store.exists('missing')).toEqual(true);
  await store.put('a', 'x');
  await store.move('a', 'b');
  await store.move('a', 'a');
  expect((await failure(store.move('missing', 'b'))).code).toEqual('NotFound');
  expect(moves.map(String)).toEqual(['bucket,a,b', 'bucket,a,a', 'bucket,missing,b']);
  expect((await failure(store.head('b'))).code).toEqual('NotFound');
});

tap.test("each method's error reaches the caller as the cause", async () => {
  const calls = {
    readBuffer: (store) => store.get('a'),
    exists: (store) => store.exists('a'),
    delete: (store) => store.delete('a'),
    move: (store) => store.move('a', 'b'),
    list: (store) => store.list(),
    write: (store) => store.put('a', 'x'),
  };
  for (const [method, call] of Object.entries(calls)) {
    const store = open((good) => {
      good.write('bucket', 'a', 'x');
      return { [method]: refuse(method) };
    });
    const { code, cause } = await failure(call(store));
    expect([code, cause.message]).toEqual(['Unknown', method]);
  }
});

tap.test('a throw for a missing file or an awkward key gets the meaning it has in the contract', async () => {
  const store = open(() => ({ delete: refuse('missing'), move: refuse('missing'), write: refuse('no') }));
  await store.delete('a');
  expect((await failure(store.move('a', 'b'))).code).toEqual('NotFound');
  expect((await failure(store.put('a/../b', 'x'))).code).toEqual('InvalidKey');
});

tap.test('an answer of the wrong type is an error, not a missing file', async () => {
  const store = open(() => ({ readBuffer: async () => {}, exists: async () => 0, list: async () => new Set() }));
  expect((await failure(store.get('a'))).message).toInclude('readBuffer("a") gave undefined');
  expect((await failure(store.exists('a'))).message).toInclude('exists("a") gave 0');
  expect((await failure(store.list())).message).toInclude('must give an array of paths');
});

export default tap.start();
