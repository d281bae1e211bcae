import { NotApplicable } from '../../ts_tapbundle/conformance/case.js';
import { plugin as cases } from '../../ts_tapbundle/conformance/cases/plugin.js';
import { Difference } from '../../ts_tapbundle/conformance/checks.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { FAULTY_PLUGINS } from './plugin-faults.js';
import { createPlugin as overFolder } from './plugin-over-folder.js';
import { createPlugin as overMap } from './plugin-over-map.js';

/** Undefined if the case passes. */
function errorOf(id, plugin) {
  const raw = { plugin, bucketName: 'bucket', prefix: `tstest-conformance-0123456789ab/plugin.${id}/` };
  return cases
    .find((each) => each.id === id)
    .run(undefined, { raw } as never)
    .catch((error) => error);
}

async function skipsOf(plugin) {
  const skips = [];
  for (const { id } of cases) {
    const error = await errorOf(id, plugin);
    if (error instanceof NotApplicable) skips.push(id);
    else if (error) throw error;
  }
  return skips;
}

tap.test('a plugin over a Map passes every case, which leave its other files alone and none of their own', async () => {
  const plugin = overMap();
  await plugin.write('bucket', 'constructor', 'not ours');
  expect(await skipsOf(plugin)).toEqual([]);
  expect(await plugin.list('bucket')).toEqual(['constructor']);
});

tap.test('a plugin over a folder fails no case, and what it refuses is a skip', async () => {
  expect(await skipsOf(await overFolder())).toEqual(['bom', 'path-long']);
});

tap.test('frozen listings in reverse order, and a refused move onto itself, are accepted', async () => {
  const good = overMap();
  const list = async (bucket, prefix) => Object.freeze((await good.list(bucket, prefix)).reverse());
  const move = (bucket, from, to) => (from === to ? Promise.reject(new Error('same')) : good.move(bucket, from, to));
  expect(await skipsOf({ ...good, list, move })).toEqual([]);
});

for (const { bug, caughtBy, create } of FAULTY_PLUGINS) {
  tap.test(`plugin.${caughtBy} catches a plugin that ${bug}`, async () => {
    expect(await errorOf(caughtBy, create())).toBeInstanceOf(Difference);
  });
}

tap.test('a failure names the call, the moment and both answers', async () => {
  const { create } = FAULTY_PLUGINS.find(({ bug }) => bug === 'caches text across an overwrite');
  const { message, expected, actual } = await errorOf('fresh-overwrite', create());
  expect([message, expected, actual]).toEqual(["read('d/a') right after an overwrite", "'new'", "'old'"]);
});

export default tap.start();
