import { printable } from '../text/index.js';

export interface Column<Row> {
  title: string;
  alignRight?: boolean;
  cell(row: Row): string;
}

/** A line of titles, and a line for each row. */
export function tabulate<Row>(columns: Column<Row>[], rows: Row[]): string[] {
  const padded = columns.map(({ title, cell, alignRight }, position) => {
    const cells = [title, ...rows.map((row) => printable(cell(row)))];
    if (position === columns.length - 1) return cells;
    const width = cells.reduce((widest, text) => Math.max(widest, text.length), 0);
    return cells.map((text) => (alignRight ? text.padStart(width) : text.padEnd(width)));
  });
  return padded[0].map((_, row) => padded.map((cells) => cells[row]).join('  '));
}
