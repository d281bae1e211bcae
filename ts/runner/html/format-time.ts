const UNITS: [milliseconds: number, name: string][] = [
  [1e3, 's'],
  [1, 'ms'],
  [1e-3, 'µs'],
  [1e-6, 'ns'],
];

/** Writes milliseconds to so many significant digits, in the unit that suits them: `1.25 ms`, `40 ns`. */
export function formatTime(milliseconds: number, digits = 2): string {
  if (milliseconds === 0) return '0 ms';
  const rounded = Number(milliseconds.toPrecision(digits));
  const [size, unit] = UNITS.find(([least]) => Math.abs(rounded) >= least) ?? UNITS[UNITS.length - 1];
  return `${Number((rounded / size).toPrecision(digits))} ${unit}`;
}
