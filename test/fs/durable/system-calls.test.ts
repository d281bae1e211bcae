import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { scratchFolder } from '../../storage/scratch-folder.js';
import { operationsIn } from '../transactions/scenario.js';
import { HAS_SECOND_DEVICE, quickFolder, setUp } from './folders.js';
import { startChild } from './start-child.js';

const NO_STRACE = spawnSync('strace', ['-o', '/dev/null', 'true']).status !== 0;

/** For each call on the provider, the system calls that succeeded before it returned, in the order they ended. */
async function trace(tools, callsIn) {
  tools.skipIf(NO_STRACE, 'strace is not installed, or may not trace here');
  const { top, folder, journalDirectory } = setUp(scratchFolder());
  fs.mkdirSync(journalDirectory);
  const far = quickFolder();
  const log = join(top, 'trace');
  const wrapper = [
    'strace',
    '-fyz',
    '-o',
    log,
    '-e',
    'trace=/^(f(data)?sync|write|(rename|link|unlink|mkdir)(at2?)?|rmdir)$',
  ];
  await startChild(
    { journalDirectory, calls: callsIn(folder, far) },
    { wrapper, env: { UV_USE_IO_URING: '0' }, cwd: '/' },
  ).ended;
  const short = (path) =>
    path
      .replace(`${folder}/`, '')
      .replace(folder, '.')
      .replace(journalDirectory, 'journals')
      .replace(far, 'far')
      .replace(/\.smartfs-\w+-\d+\.(new|old)\.tmp/, '$1')
      .replace(/\.smartfs-[\w-]+\.tmp/, 'tmp')
      .replace(/\w{24}\.\w{20}\./, '');
  const calls = [[]];
  for (const line of fs.readFileSync(log, 'utf8').split('\n')) {
    const name = /^\d+ +(\w+?)(at2?)?\(/.exec(line)?.[1];
    const paths = [...line.matchAll(/[<"](\/[^>"]*)/g)].map(([, path]) => path);
    const ours = paths.filter((path) => (path.startsWith(top) || path.startsWith(far)) && !path.endsWith('.sock'));
    if (line.includes('"returned')) calls.push([]);
    else if (ours.length > 0)
      calls.at(-1).push([line.includes('AT_REMOVEDIR') ? 'rmdir' : name, ...ours.map(short)].join(' '));
  }
  return calls.slice(0, -1);
}

/** The calls must be these phases in order. Within a phase they run side by side. */
function expectPhases(calls, phases) {
  const rest = [...calls];
  const sorted = phases.map((phase) => [phase].flat().sort());
  expect([...sorted.map(({ length }) => rest.splice(0, length).sort()), ...rest]).toEqual(sorted);
}

const replacing = (path, folder = '.', stem = folder === '.' ? '' : `${folder}/`) => [
  `fsync ${stem}tmp`,
  `rename ${stem}tmp ${stem}${path}`,
  `fsync ${folder}`,
];

tap.test(
  'every change is flushed, then renamed, then its folder is flushed, all before the call returns',
  async (tools) => {
    const cases = [
      [
        ['writeFile', '/a', 'new'],
        ['write tmp', ...replacing('a')],
      ],
      [
        ['createWriteStream', '/sub/c'],
        ['write sub/tmp', ...replacing('c', 'sub')],
      ],
      [
        ['writeFile', '/x/y/z', 'deep'],
        ['mkdir x', 'mkdir x/y', ['fsync .', 'fsync x', 'fsync x/y'], 'write x/y/tmp', ...replacing('z', 'x/y')],
      ],
      [
        ['appendFile', '/a', 'more'],
        ['write a', 'fsync a', 'fsync .'],
      ],
      [['copyFile', '/a', '/sub/copy'], replacing('copy', 'sub')],
      [
        ['moveFile', '/b', '/sub/b'],
        ['fsync b', 'rename b sub/b', ['fsync .', 'fsync sub']],
      ],
      [
        ['deleteFile', '/sub/b'],
        ['unlink sub/b', 'fsync sub'],
      ],
      [
        ['createDirectory', '/p/q'],
        ['mkdir p', 'mkdir p/q', ['fsync .', 'fsync p', 'fsync p/q']],
      ],
      [
        ['deleteDirectory', '/p'],
        ['rmdir p/q', 'rmdir p', 'fsync .'],
      ],
    ];
    const calls = await trace(tools, (folder) =>
      cases.map(([call]) => call.map((word) => word.replace(/^\//, `${folder}/`))),
    );
    for (const [index, [, phases]] of cases.entries()) expectPhases(calls[index], phases);
  },
);

tap.test('a move to another device deletes its source only once the target is flushed', async (tools) => {
  tools.skipIf(!HAS_SECOND_DEVICE, 'there is no second device');
  const [calls] = await trace(tools, (folder, far) => [['moveFile', `${folder}/a`, `${far}/a`]]);
  expectPhases(calls, ['fsync a', ...replacing('a', 'far'), 'unlink a', 'fsync .']);
});

tap.test(
  'a transaction flushes each file once and each folder once a phase, however many operations it has',
  async (tools) => {
    const rows = [
      ...Array(10).fill(['write', 'a', 'x']),
      ['write', 'sub/d', 'x'],
      ['write', 'sub/e', 'x'],
      ['delete', 'b'],
    ];
    const [calls] = await trace(tools, (folder) => [['executeTransaction', operationsIn(folder, rows)]]);
    const journal = ['write journals/tmp', ...replacing('journal', 'journals')];
    const folders = ['fsync .', 'fsync sub'];
    expectPhases(calls, [
      ...journal,
      ['link a old', ...['new', 'sub/new', 'sub/new'].flatMap((file) => [`write ${file}`, `fsync ${file}`])],
      folders,
      ...journal,
      ['rename new a', 'rename sub/new sub/d', 'rename sub/new sub/e', 'rename b old'],
      folders,
      ...journal,
      ['unlink old', 'unlink old'],
      folders,
      'unlink journals/journal',
    ]);
  },
);

export default tap.start();
