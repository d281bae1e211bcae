import { roundSteps } from './round-steps.js';

export interface LogAxis {
  /** Round values from one end to the other. */
  ticks: number[];
  /** The significant digits that tell values on this axis apart. The default is 2. */
  digits?: number;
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

/** An axis that ends just beyond `least` and `most`, so that a difference of a few percent can be seen. */
export function closeLogAxis(least: number, most: number): LogAxis {
  if (!(least > 0 && most / least < 100)) return { ...logAxis([least, most]), digits: 3 };
  const margin = Math.max(1.03, (most / least) ** 0.08);
  const [low, high] = [least / margin, most * margin];
  const spaced = logAxis([low, high]).ticks.flatMap((power) => [power, 2 * power, 5 * power]);
  return {
    ticks: high / low > 4 ? spaced.filter((tick) => tick >= low && tick <= high) : roundSteps(low, high, 5),
    digits: 3,
    percent: (value) => (value > low ? Math.min(100, (100 * Math.log(value / low)) / Math.log(high / low)) : 0),
  };
}
