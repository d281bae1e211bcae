import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { SmartFsProviderMemory, SmartFsProviderNode } from '../../ts/fs/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { importPublished } from '../published.js';
import { scratchFolder } from '../storage/scratch-folder.js';
import { callRuns, driver } from './provider-calls.js';

const published = await importPublished('@push.rocks/smartfs');
const onLinux = process.platform === 'linux' ? tap : tap.skip;
const settings = { seed: 8, numRuns: 40, includeErrorInReport: true };
const kindAt = async (side, path) => {
  const { value } = await side.perform({ method: 'fileStat', path });
  return value && (value.isFile ? 'file' : 'directory');
};

/** The calls on which docs/smartfs-providers.md says that the Node providers differ. */
async function differsOnNode(call, ours) {
  const kind = await kindAt(ours, call.path);
  const { method, options } = call;
  return (
    options?.overwrite === false ||
    (options?.mode !== undefined && (kind !== undefined || (options.mode & 0o022) !== 0)) ||
    (options?.atomic && kind !== undefined) ||
    (method === 'deleteDirectory' && (kind === 'file' || options.recursive === false)) ||
    (method === 'copyFile' && kind === 'directory') ||
    method === 'createWriteStream' ||
    method === 'transaction'
  );
}

onLinux.test('the Node provider gives the results, codes and tree that the published one gives', async () => {
  const folder = scratchFolder();
  let compared = 0;
  const check = async (calls) => {
    const [ours, theirs] = [new SmartFsProviderNode(), new published.SmartFsProviderNode()].map((files) =>
      driver(files, mkdtempSync(join(folder, 'run-'))),
    );
    for (const call of calls) {
      if (await differsOnNode(call, ours)) continue;
      const [found, expected] = [await ours.perform(call), await theirs.perform(call)];
      expect([call, found.value, found.code]).toEqual([call, expected.value, expected.code]);
      compared++;
    }
    expect(await ours.snapshot()).toEqual(await theirs.snapshot());
  };
  await fc.assert(fc.asyncProperty(callRuns({ oddPaths: true }), check), settings);
  expect(compared).toBeGreaterThan(500);
});

tap.test('a program for the published Memory provider sees the same on ours', async () => {
  const program = async (files) => {
    const seen = [];
    const note = (call) =>
      call.then(
        (value) => seen.push(value),
        (error) => seen.push(error.message),
      );
    const watcher = await files.watch('/shop', (event) => void seen.push([event.type, event.path]), {
      recursive: true,
    });
    await files.writeFile('/shop/2026/orders.csv', 'id\n');
    await files.appendFile('/shop/2026/orders.csv', '370a', { encoding: 'hex' });
    await files.copyFile('/shop/2026/orders.csv', '/shop/copy.csv');
    const writer = (await files.createWriteStream('/shop/logo.bin')).getWriter();
    await writer.write(new Uint8Array([1, 2, 3]));
    await writer.close();
    await files.deleteFile('/shop/copy.csv');
    await watcher.stop();
    await files.moveFile('/shop/logo.bin', '/shop/mark.bin');
    await files.executeTransaction(await files.prepareTransaction([{ type: 'write', path: '/t/x', content: 'x' }]));
    for (const path of ['/shop/2026/orders.csv', '/shop/mark.bin', '/t/x', '/shop', '/none']) {
      await note(files.readFile(path));
      await note(files.directoryExists(path));
    }
    await note(files.listDirectory('/shop', { recursive: true }));
    await note(files.listDirectory('/none'));
    await note(files.listDirectory('/t/x'));
    await note(files.fileStat('/none'));
    await note(files.deleteFile('/none'));
    await note(files.deleteFile('/shop'));
    await note(files.writeFile('/shop', ''));
    await note(files.copyFile('/t/x', '/shop/mark.bin', { overwrite: false }));
    await note(files.createDirectory('/shop', { recursive: false }));
    await note(files.deleteDirectory('/shop', { recursive: false }));
    await note(files.deleteDirectory('/t/x'));
    seen.push(
      ['', 'a', 'a//b/', '\\a\\b', '/'].map((path) => files.normalizePath(path)),
      files.joinPath('a/', '/b'),
    );
    files.clear();
    await note(files.listDirectory('/'));
    return seen;
  };
  expect(await program(new SmartFsProviderMemory())).toEqual(await program(new published.SmartFsProviderMemory()));
});

tap.test('names and capabilities are the published ones', async () => {
  for (const [name, Ours] of Object.entries({ SmartFsProviderNode, SmartFsProviderMemory })) {
    const [ours, theirs] = [new Ours(), new published[name]()];
    expect([ours.name, ours.capabilities]).toEqual([theirs.name, theirs.capabilities]);
  }
});

export default tap.start();
