import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Valid as JavaScript once `plain` has removed its types. */
export const SAMPLE = `export const mark = 'é😀';
// A comment.
type Size = 'big' | 'small';
export function size(n: number) {
  if (n > 10) {
    return 'big';
  }
  return n < 0 ? 'negative' : 'small';
}
export function unused() {
  return 1;
}
export const adder = (a: number) => (b: number) =>
  a + b;
export class Box {
  value = 1;
  open(key: number) {
    switch (key) {
      case 1:
        return this.value || 2;
      default:
        throw new Error('locked');
    }
  }
  static close() {}
}
`;
export const plain = (text) => text.replaceAll(': number', '').replace(/^type .*/m, '');

export const CALLS = 'size(1); size(2); adder(1); new Box().open(1);';
export const EXPECTED = {
  lines: '1:1 4:2 5:2 6:0 8:2 10:0 11:0 13:1 14:0 17:1 18:1 20:1 22:0 25:0',
  functions: 'size:2 unused:0 adder:1 (anonymous):0 open:1 close:0',
  branches: '5:0 5:2 8:0 8:2 18:1 18:0 20:1 20:0',
};

/** The counts in lcov.info, by path. */
export function readLcov(cwd, folder = 'coverage') {
  const records = readFileSync(join(cwd, folder, 'lcov.info'), 'utf8').split('end_of_record\n');
  return Object.fromEntries(
    records.slice(0, -1).map((record) => {
      const list = (pattern, format) => [...record.matchAll(pattern)].map(format).join(' ');
      const lines = list(/^DA:(.*),(.*)/gm, ([, line, count]) => `${line}:${count}`);
      const functions = list(/^FNDA:(.*),(.*)/gm, ([, count, name]) => `${name}:${count}`);
      const branches = list(/^BRDA:(\d+),.*,(.*)/gm, ([, line, count]) => `${line}:${count}`);
      return [list(/^SF:(.*)/gm, ([, path]) => path), { lines, functions, branches }];
    }),
  );
}
