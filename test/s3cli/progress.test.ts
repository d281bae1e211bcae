import { EventEmitter, once } from 'node:events';
import { Output } from '../../ts/s3cli/output.js';
import { drawTask } from '../../ts/s3cli/progress/draw-task.js';
import { ProgressBoard } from '../../ts/s3cli/progress/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const MIB = 1024 * 1024;

/** As much of a terminal as the bars use. */
class Screen extends EventEmitter {
  isTTY = true;
  columns = 80;
  rows = 6;
  #lines = [''];
  #row = 0;
  #column = 0;

  write(text, done?) {
    for (const piece of text.replaceAll('\x1b', '§').match(/§\[\d*[AJKm]|./gs)) {
      const line = this.#lines[this.#row] ?? '';
      if (piece === '\r') this.#column = 0;
      else if (piece === '\n') [this.#row, this.#column] = [this.#row + 1, 0];
      else if (piece.length === 1)
        this.#lines[this.#row] = line.slice(0, this.#column++) + piece + line.slice(this.#column);
      else if (piece.endsWith('A')) this.#row -= Number(piece.slice(2, -1));
      else if (!piece.endsWith('m')) this.#lines[this.#row] = line.slice(0, this.#column);
      if (piece === '§[J') this.#lines.length = this.#row + 1;
    }
    done?.();
    this.emit('written');
  }

  get lines() {
    return this.#lines.filter(Boolean);
  }
}

const task = {
  unit: 'bytes',
  current: 50 * MIB,
  total: 200 * MIB,
  samples: [
    { at: 0, done: 40 * MIB },
    { at: 5000, done: 50 * MIB },
  ],
};

tap.test('a bar shows bytes, the recent rate and the time left', async () => {
  expect(drawTask(task, 'a.mp4', 99).replace(/ +/g, ' ')).toEqual(
    'a.mp4 █████░░░░░░░░░░░░░░░ 25% 50.0 MiB/200 MiB 2.0 MiB/s 1:15 left',
  );
  expect(drawTask({ ...task, total: undefined }, 'stdin', 99).replace(/ +/g, ' ')).toEqual('stdin 50.0 MiB 2.0 MiB/s');
});

tap.test('a line fits any width, also with wide characters, and keeps the end of the name', async () => {
  for (let width = 0; width < 130; width++) {
    const line = drawTask(task, `${'写真/'.repeat(20)}a.jpg`, width);
    expect(line.replace(/[写真]/g, '..').length).toBeLessThanOrEqual(width);
    if (width > 10) expect(line).toMatch(/a\.jpg .* ?25%|a\.jpg +25%/);
  }
});

tap.test('more bars than rows are counted, and all vanish when finished', async () => {
  const screen = new Screen();
  const board = new ProgressBoard(screen, String);
  const bars = ['a', 'b', 'c', 'd', 'e'].map((name) => board.add(name));
  const shown = () => {
    board.draw(performance.now() + 1000);
    return screen.lines.map((line) => line.split('  ')[0]);
  };
  expect(shown()).toEqual(['a', 'b', 'c', 'and 2 more']);
  for (const bar of bars.slice(0, 4)) bar.finish();
  expect(shown()).toEqual(['e']);
  bars[4].finish();
  expect(screen.lines).toEqual([]);
});

tap.test('messages and results land above the bars, and a label cannot hold escapes', async () => {
  const screen = new Screen();
  const output = new Output({ stdout: screen, stderr: screen, env: {} }, () => ({}));
  // The bars' own timer does not keep a process alive.
  const alive = setInterval(() => {}, 1000);
  output.progress('a\x1b[2J');
  await once(screen, 'written');
  output.note('note');
  await once(screen, 'written');
  await output.data('data\n');
  await once(screen, 'written');
  clearInterval(alive);
  expect(screen.lines.map((line) => line.split('  ')[0])).toEqual(['note', 'data', 'a\\x1b[2J']);
  output.close();
  expect(screen.lines).toEqual(['note', 'data']);
});

export default tap.start();
