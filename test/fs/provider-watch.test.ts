import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { install } from '@sinonjs/fake-timers';
import { SmartFsProviderMemory, SmartFsProviderNode } from '../../ts/fs/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { scratchFolder } from '../storage/scratch-folder.js';

async function record(files, root, path, options = {}) {
  const arrivals = new EventEmitter();
  const lines = [];
  const callback = (event) => {
    const size = event.stats?.isFile ? ` ${event.stats.size}` : '';
    lines.push(`${event.type} ${relative(root, event.path).replaceAll('\\', '/')}${size}`);
    arrivals.emit('event');
  };
  const { stop } = await files.watch(files.joinPath(root, path), callback, options);
  onScopeEnd(stop);
  let from = 0;
  /** Waits for lines that came after those of the last call. */
  const until = async (...wanted) => {
    while (!wanted.every((line) => lines.includes(line, from))) await once(arrivals, 'event');
    from = lines.length;
  };
  return { lines, until, stop, paths: () => [...new Set(lines.map((line) => line.split(' ')[1]))].sort() };
}

const places = {
  node: () => ({ files: new SmartFsProviderNode(), root: scratchFolder() }),
  memory: () => ({ files: new SmartFsProviderMemory({ strict: true }), root: '/root' }),
};

for (const [name, open] of Object.entries(places)) {
  const test = (title, body) =>
    tap.test(`${name}: ${title}`, async () => {
      const { files, root } = open();
      await files.createDirectory(files.joinPath(root, 'sub'));
      const at = (path) => files.joinPath(root, path);
      const write = (path, content = 'x', options = {}) => files.writeFile(at(path), content, options);
      await body({ files, at, write, watch: (path, options) => record(files, root, path, options) });
    });

  test('a file is added, changed and deleted, from the moment the watch starts', async ({
    files,
    at,
    write,
    watch,
  }) => {
    await write('before');
    const seen = await watch('.');
    await write('a', 'x', { atomic: true });
    await seen.until('add a 1');
    await write('a', 'xx');
    await seen.until('change a 2');
    await files.deleteFile(at('a'));
    await seen.until('delete a');
    expect(seen.paths()).toEqual(['a']);
  });

  test('each change of the same size is reported, however soon it follows', async ({ write, watch }) => {
    await write('a');
    const seen = await watch('a');
    for (let round = 0; round < 10; round++) {
      await write('a', String(round));
      await seen.until('change a 1');
    }
    expect(seen.lines.length).toBeGreaterThanOrEqual(10);
  });

  test('only a recursive watch looks into directories', async ({ files, at, write, watch }) => {
    const [flat, deep, sub] = [
      await watch('.'),
      await watch('.', { recursive: true }),
      await watch('sub', { recursive: true }),
    ];
    await files.createDirectory(at('sub2/x/y'));
    await write('sub2/x/y/a', 'x', { atomic: true });
    await deep.until('add sub2', 'add sub2/x', 'add sub2/x/y', 'add sub2/x/y/a 1');
    await write('sub/b', 'x', { atomic: true });
    await write('last', 'x', { atomic: true });
    await Promise.all([flat.until('add last 1'), sub.until('add sub/b 1')]);
    expect([flat.paths(), sub.paths()]).toEqual([['last', 'sub2'], ['sub/b']]);
  });

  test('a directory that is moved, or made again, is still watched', async ({ files, at, write, watch }) => {
    await write('sub/a');
    const seen = await watch('.', { recursive: true });
    await files.moveFile(at('sub'), at('moved'));
    await seen.until('delete sub/a', 'delete sub', 'add moved', 'add moved/a 1');
    await files.deleteDirectory(at('moved'));
    await files.createDirectory(at('moved'));
    await seen.until('delete moved/a');
    await write('moved/b', 'x', { atomic: true });
    await seen.until('add moved/b 1');
    expect(seen.paths()).toEqual(['moved', 'moved/a', 'moved/b', 'sub', 'sub/a']);
  });

  test('the watched directory may be deleted and made again', async ({ files, at, write, watch }) => {
    const seen = await watch('sub');
    await files.deleteDirectory(at('sub'));
    await seen.until('delete sub');
    await files.createDirectory(at('sub'));
    await write('sub/a', 'x', { atomic: true });
    await seen.until('add sub/a 1');
    expect(seen.paths()).toEqual(['sub', 'sub/a']);
  });

  test('a single file is followed through renames over it and a delete', async ({ files, at, write, watch }) => {
    await write('a');
    const seen = await watch('a');
    await write('a', 'xx', { atomic: true });
    await seen.until('change a 2');
    await write('other', 'xxx');
    await files.moveFile(at('other'), at('a'));
    await seen.until('change a 3');
    await files.deleteFile(at('a'));
    await seen.until('delete a');
    await write('a', 'x', { atomic: true });
    await seen.until('add a 1');
    expect(seen.paths()).toEqual(['a']);
  });

  test('a filter is a string, a RegExp or a function of the path', async ({ write, watch }) => {
    for (const [index, filter] of ['*.ts', /\.ts$/g, (path) => path.endsWith('.ts')].entries()) {
      const seen = await watch('.', { recursive: true, filter });
      for (const path of [`${index}xts`, `${index}.ts`, `sub/${index}.ts`]) await write(path, 'x', { atomic: true });
      await seen.until(`add ${index}.ts 1`, `add sub/${index}.ts 1`);
      expect(seen.paths()).toEqual([`${index}.ts`, `sub/${index}.ts`]);
    }
  });

  test('debounce holds a change back, and stop drops what it holds', async ({ write, watch }) => {
    await write('a');
    const [calm, stopped] = [await watch('a', { debounce: 30 }), await watch('a', { debounce: 29 })];
    const began = performance.now();
    await write('a', 'xx');
    await stopped.stop();
    const before = [...stopped.lines];
    await calm.until('change a 2');
    expect([performance.now() - began > 20, stopped.lines]).toEqual([true, before]);
  });

  test('two watchers both follow a directory that is made again', async ({ files, at, write, watch }) => {
    await write('sub/old');
    const both = [await watch('.', { recursive: true }), await watch('.', { recursive: true })];
    await files.createDirectory(at('next'));
    await files.deleteDirectory(at('sub'));
    await files.moveFile(at('next'), at('sub'));
    for (const name of ['a', 'b']) {
      await write(`sub/${name}`, 'x', { atomic: true });
      await Promise.all(both.map((seen) => seen.until(`add sub/${name} 1`)));
    }
    expect(both.map((seen) => seen.lines.includes('delete sub/old'))).toEqual([true, true]);
  });

  test('nothing follows a stop, also one made by the callback', async ({ files, at, write, watch }) => {
    let calls = 0;
    const stopping = await files.watch(at('.'), () => {
      calls++;
      return stopping.stop();
    });
    const witness = await watch('.');
    await Promise.all(['a', 'b', 'c'].map((path) => write(path, 'x', { atomic: true })));
    await witness.until('add a 1', 'add b 1', 'add c 1');
    await write('d', 'x', { atomic: true });
    await witness.until('add d 1');
    await stopping.stop();
    expect(calls).toEqual(1);
  });

  test('a callback that throws is a warning, and the watch goes on', async ({ files, at, write }) => {
    const watcher = await files.watch(at('.'), () => Promise.reject(new Error('no room')));
    onScopeEnd(watcher.stop);
    for (const path of ['a', 'b']) {
      const warned = once(process, 'warning');
      await write(path, 'x', { atomic: true });
      const [warning] = await warned;
      expect([warning.name, warning.cause.message]).toEqual(['SmartFsWatchWarning', 'no room']);
      expect(warning.message).toContain(at(path));
    }
  });

  test('a missing path cannot be watched', async ({ watch }) => {
    await expect(watch('none')).rejects.toThrow('ENOENT');
  });
}

tap.test('a lone change needs no timer, but an emptied file waits for its content', async () => {
  const root = scratchFolder();
  fs.writeFileSync(join(root, 'a'), 'x');
  const seen = await record(new SmartFsProviderNode(), root, '.');
  const clock = install({ toFake: ['setTimeout', 'clearTimeout'] });
  try {
    fs.truncateSync(join(root, 'a'));
    while (clock.countTimers() === 0) await nextTurn();
    for (let turn = 0; turn < 3; turn++) await nextTurn();
    fs.appendFileSync(join(root, 'a'), 'xx');
    await seen.until('change a 2');
    expect(seen.lines).toEqual(['change a 2']);
  } finally {
    clock.uninstall();
  }
});

const onPosix = process.platform === 'win32' ? tap.skip : tap;

onPosix.test('a new watch hears its directory while an older one holds what used to be at that path', async () => {
  const [files, root] = [new SmartFsProviderNode(), scratchFolder()];
  fs.mkdirSync(join(root, 'out/css'), { recursive: true });
  await record(files, root, 'out/css');
  fs.renameSync(join(root, 'out'), join(root, 'previous'));
  fs.mkdirSync(join(root, 'out/css'), { recursive: true });
  const seen = await record(files, root, 'out/css');
  await files.writeFile(join(root, 'out/css/a'), 'x', { atomic: true });
  await seen.until('add out/css/a 1');
  expect(seen.paths()).toEqual(['out/css/a']);
});

onPosix.test('events spell paths through the link, and relative, as the watched path was', async () => {
  const folder = relative('.', scratchFolder());
  fs.mkdirSync(join(folder, 'real'));
  fs.symlinkSync('real', join(folder, 'link'));
  const arrivals = new EventEmitter();
  const watcher = await new SmartFsProviderNode().watch(
    join(folder, 'link'),
    (event) => void arrivals.emit('path', event.path),
  );
  onScopeEnd(watcher.stop);
  fs.writeFileSync(join(folder, 'real', 'a'), '');
  expect(await once(arrivals, 'path')).toEqual([join(folder, 'link', 'a')]);
});

tap.test('with CHOKIDAR_USEPOLLING, changes are found by polling', async () => {
  process.env.CHOKIDAR_USEPOLLING = '1';
  onScopeEnd(() => void delete process.env.CHOKIDAR_USEPOLLING);
  const root = scratchFolder();
  fs.writeFileSync(join(root, 'a'), 'x');
  const seen = await record(new SmartFsProviderNode(), root, '.');
  // A poller takes its first look a moment after it starts, so the change is repeated until it is seen.
  const writing = setInterval(() => fs.writeFileSync(join(root, 'a'), 'xx'), 20);
  await seen.until('change a 2').finally(() => clearInterval(writing));
  expect(seen.paths()).toEqual(['a']);
});

export default tap.start();
