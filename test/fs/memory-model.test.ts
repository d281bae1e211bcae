import { deepStrictEqual } from 'node:assert';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { SmartFsProviderMemory, SmartFsProviderNode } from '../../ts/fs/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { scratchFolder } from '../storage/scratch-folder.js';
import { callRuns, driver } from './provider-calls.js';

// Memory answers as Linux does. Other kernels choose other codes for some failures.
const onLinux = process.platform === 'linux' ? tap : tap.skip;
const settings = {
  endOnFailure: true,
  seed: Number(process.env.MODEL_SEED ?? 8),
  numRuns: Number(process.env.MODEL_RUNS ?? 100),
};
process.umask(0o022);

async function compare(calls, folder, memory, onResult) {
  const root = mkdtempSync(join(folder, 'run-'));
  await memory.createDirectory('/root');
  const [model, subject] = [driver(new SmartFsProviderNode(), root), driver(memory, '/root')];
  for (const call of calls) {
    // Node makes the directories above a name that is too long before it fails. Memory makes none.
    if (call.method === 'createDirectory' && call.options.recursive !== false && /\/(x{256}|é{128})/.test(call.path))
      continue;
    const expected = await model.perform(call);
    if (onResult(call, expected) === 'skip') continue;
    deepStrictEqual({ call, ...(await subject.perform(call)) }, { call, ...expected });
    if (call.method === 'transaction') expect(await subject.snapshot()).toEqual(await model.snapshot());
  }
  expect(await subject.snapshot()).toEqual(await model.snapshot());
}

onLinux.test('strict Memory gives the results, errors and tree that Node gives', async () => {
  const folder = scratchFolder();
  const [codes, succeeded] = [new Set(), new Set()];
  const note = (call, result) => ('value' in result ? succeeded.add(call.method) : codes.add(result.code));
  const check = (calls) => compare(calls, folder, new SmartFsProviderMemory({ strict: true }), note);
  await fc.assert(fc.asyncProperty(callRuns({ oddPaths: true }), check), { ...settings, includeErrorInReport: true });
  expect([...codes].sort().join(' ')).toEqual(
    'EEXIST EINVAL EISDIR ENAMETOOLONG ENOENT ENOTDIR ENOTEMPTY ERR_INVALID_ARG_VALUE',
  );
  expect(succeeded.size).toEqual(16);
});

onLinux.test('default Memory differs from Node only where Node misses a directory', async () => {
  const folder = scratchFolder();
  const creating = /^(write|append|copy|move)File|createWriteStream|transaction/;
  const note = (call, result) => (result.code === 'ENOENT' && creating.test(call.method) ? 'skip' : undefined);
  const check = (calls) => compare(calls, folder, new SmartFsProviderMemory(), note);
  const runs = { ...settings, numRuns: Math.ceil(settings.numRuns / 3), includeErrorInReport: true };
  await fc.assert(fc.asyncProperty(callRuns({ oddPaths: false }), check), runs);
});

export default tap.start();
