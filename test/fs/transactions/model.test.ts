import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { SmartFsProviderDurable, SmartFsProviderNode } from '../../../ts/fs/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { quickFolder } from '../durable/folders.js';
import { commit, failureOf, fill, operationsIn, runOneByOne, treeOf } from './scenario.js';

const name = fc.constantFrom('a', 'b', 'sub/c', 'link', 'dangling', 'new', 'sub/../a', 'sub/later');
const row = fc.oneof(
  fc.tuple(fc.constantFrom('write', 'append'), name, fc.string({ maxLength: 3 })),
  fc.tuple(fc.constantFrom('copy', 'move'), name, name),
  fc.tuple(
    fc.constantFrom('write', 'delete'),
    fc.oneof({ arbitrary: name, weight: 6 }, fc.constantFrom('sub', 'a/x', 'no/x')),
    fc.constant('z'),
  ),
);

for (const kind of ['node', 'durable']) {
  tap.test(`${kind}: any transaction ends as its operations would one by one, or changes nothing`, async () => {
    const top = quickFolder();
    const plain = new SmartFsProviderNode();
    const files = kind === 'node' ? plain : new SmartFsProviderDurable({ journalDirectory: join(top, 'journal') });
    const outcomes = { committed: 0, undone: 0 };
    const property = fc.asyncProperty(fc.array(row, { maxLength: 7 }), async (rows) => {
      const [model, real] = [fill(join(top, 'model')), fill(join(top, 'real'))];
      try {
        const before = treeOf(real);
        const expected = await failureOf(runOneByOne(plain, operationsIn(model, rows)));
        const error = await failureOf(commit(files, operationsIn(real, rows)));
        expect([Boolean(error), treeOf(real)]).toEqual([Boolean(expected), expected ? before : treeOf(model)]);
        if (process.platform === 'linux') expect(error?.code).toEqual(expected?.code);
        outcomes[error ? 'undone' : 'committed']++;
      } finally {
        for (const folder of [model, real]) fs.rmSync(folder, { recursive: true });
      }
    });
    await fc.assert(property, { seed: 8, numRuns: Number(process.env.MODEL_RUNS ?? 120) });
    expect(Math.min(outcomes.committed, outcomes.undone)).toBeGreaterThan(20);
  });
}

export default tap.start();
