export interface LogAxis {
  /** The powers of ten from one end to the other. */
  ticks: number[];
  /** From 0 to 100. A value beyond an end, as zero is, lies at that end. */
  percent(value: number): number;
}

/** The shortest axis of whole powers of ten that holds every positive value. Plots that share one can be compared. */
export function logAxis(values: number[]): LogAxis {
  const powers = values.filter((value) => value > 0 && Number.isFinite(value)).map(Math.log10);
  const low = Math.floor(powers.reduce((least, power) => Math.min(least, power), powers[0] ?? 0));
  const high = Math.ceil(powers.reduce((most, power) => Math.max(most, power), low + 1));
  return {
    ticks: Array.from({ length: high - low + 1 }, (_, index) => Number(`1e${low + index}`)),
    percent: (value) => (value > 0 ? Math.min(100, Math.max(0, (100 * (Math.log10(value) - low)) / (high - low))) : 0),
  };
}
