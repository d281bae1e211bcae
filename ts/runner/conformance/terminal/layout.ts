import { stripVTControlCharacters } from 'node:util';
import type { Colors } from '../../report/colors.js';

export interface Style {
  colors: Colors;
  /** The columns that a line may fill. */
  width: number;
}

const GAP = '    ';

function widthOf(text: string): number {
  return stripVTControlCharacters(text).length;
}

/** Pads each cell to the widest. */
export function align(cells: string[], side: 'left' | 'right'): string[] {
  const width = Math.max(...cells.map(widthOf));
  return cells.map((cell) => {
    const padding = ' '.repeat(width - widthOf(cell));
    return side === 'left' ? cell + padding : padding + cell;
  });
}

/** Sets columns beside their row labels. Those that do not fit go into a further table below, labels repeated. */
export function table(labels: string[], columns: string[][], width: number): string[] {
  const start = align(labels, 'left');
  const tables = [start];
  for (const column of columns.map((cells) => align(cells, 'left'))) {
    const last = tables[tables.length - 1];
    if (last !== start && widthOf(last[0] + GAP + column[0]) > width) tables.push(start);
    tables[tables.length - 1] = tables[tables.length - 1].map((line, row) => line + GAP + column[row]);
  }
  return tables.flatMap((lines, index) => [...(index > 0 ? [''] : []), ...lines.map((line) => line.trimEnd())]);
}

/** Breaks plain text at spaces. The first line starts with `lead`, and the rest line up below its end. */
export function wrap(lead: string, text: string, width: number): string[] {
  const indent = widthOf(lead);
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.length - 1;
    if (last >= 0 && indent + lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines.map((line, index) => (index === 0 ? lead : ' '.repeat(indent)) + line);
}
