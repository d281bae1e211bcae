import { lastLines } from '../../ts/cluster/ceph/last-lines.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const STAMP = '2026-01-02T03:04:05.678+0000 7f0000000000 -1';

tap.test('a crash is told by its cause, and not by its backtrace', () => {
  const backtrace = [' ceph version 16.2.15 (abc) pacific (stable)', ' 1: abort()', ' 12: (Timer::run()+0x9) [0x56]'];
  const crash = (stamp) => [
    `${stamp} ./src/Map.cc: In function 'void Map::check()' thread 7f00 time now`,
    './src/Map.cc: 12: FAILED ceph_assert(a <= b)',
    ...backtrace,
    `${stamp} *** Caught signal (Aborted) **`,
    ' in thread 7f00 thread_name:timer',
    ...backtrace,
    ' NOTE: a copy of the executable, or `objdump -rdS <executable>` is needed to interpret this.',
  ];
  expect(lastLines([...crash(STAMP), '', ...crash(`  -183> ${STAMP}`)].join('\n'))).toEqual(
    './src/Map.cc: 12: FAILED ceph_assert(a <= b); *** Caught signal (Aborted) **',
  );
});

tap.test('the last lines are quoted, also where an earlier run printed the same', () => {
  expect(lastLines(['full', 'a', 'b', 'c', 'full'].map((line) => `${STAMP} ${line}\n`).join(''))).toEqual('b; c; full');
  expect(lastLines('\n')).toEqual('it printed nothing');
});

export default tap.start();
