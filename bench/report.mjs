import { availableParallelism, cpus } from 'node:os';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function describeMachine() {
  return `${availableParallelism()} cores of ${cpus()[0].model}, ${process.platform}, Node ${process.versions.node}`;
}

/** Prints a measured value beside its target, which is `{ atLeast }` or `{ atMost }`, or absent for one that only informs. */
export function printFigure(label, value, target) {
  const isMet = target && value >= (target.atLeast ?? value) && value <= (target.atMost ?? value);
  const goal = target?.atLeast === undefined ? `at most ${target?.atMost}` : `at least ${target.atLeast}`;
  console.log(`  ${label}: ${Number(value.toPrecision(3))}${target ? ` (${goal}: ${isMet ? 'met' : 'MISSED'})` : ''}`);
}

/** Runs the rows that the command line names, or all of them. */
export async function runRows(rows) {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(rows);
  const unknown = names.find((name) => !Object.hasOwn(rows, name));
  if (unknown) throw new Error(`There is no row "${unknown}". The rows are: ${Object.keys(rows).join(', ')}.`);
  console.log(describeMachine());
  for (const name of names) {
    console.log(`\n${name}`);
    await rows[name]();
  }
}
