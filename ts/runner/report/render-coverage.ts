import { printable } from '../../text/index.js';
import type { CoverageCount, FileCoverage } from '../events.js';
import type { Colors } from './colors.js';

const MEASURES = ['lines', 'functions', 'branches'] as const;
const MAX_RANGES = 5;
/** A longer path pushes only its own row out of line. */
const MAX_PATH_COLUMNS = 60;

/** Rounds down, so that only full coverage reads as 100%. */
function percent({ covered, total }: CoverageCount): string {
  return total === 0 ? '-' : `${(Math.floor((covered * 1000) / total) / 10).toFixed(1)}%`;
}

function listRanges(lines: number[]): string {
  const ranges: [number, number][] = [];
  for (const line of lines) {
    const last = ranges.at(-1);
    if (last?.[1] === line - 1) last[1] = line;
    else ranges.push([line, line]);
  }
  const shown = ranges.slice(0, MAX_RANGES).map(([from, to]) => (from === to ? `${from}` : `${from}-${to}`));
  return [...shown, ...(ranges.length > MAX_RANGES ? ['…'] : [])].join(', ');
}

/** Draws a row for each file, their total, and where the lcov file is. */
export function renderCoverage(files: FileCoverage[], lcovPath: string, colors: Colors): string[] {
  if (files.length === 0) return ['Coverage: no source files to report on.'];
  const paths = files.map(({ path }) => printable(path));
  const width = paths.reduce((widest, path) => Math.max(widest, Math.min(path.length, MAX_PATH_COLUMNS)), 9);
  const row = (label: string, cells: string[]): string =>
    `  ${label.padEnd(width)}${cells.map((cell) => cell.padStart(11)).join('')}`;
  const totals = MEASURES.map((measure) => ({
    covered: files.reduce((sum, file) => sum + file[measure].covered, 0),
    total: files.reduce((sum, file) => sum + file[measure].total, 0),
  }));
  return [
    'Coverage:',
    colors.dim(`${row('File', ['Lines', 'Functions', 'Branches'])}  Uncovered lines`),
    ...files.map((file, index) => {
      const cells = MEASURES.map((measure) => percent(file[measure]));
      const missed = listRanges(file.uncoveredLines);
      return row(paths[index], cells) + (missed && `  ${colors.yellow(missed)}`);
    }),
    colors.bold(row('All files', totals.map(percent))),
    colors.dim(`  Written to ${printable(lcovPath)}`),
  ];
}
