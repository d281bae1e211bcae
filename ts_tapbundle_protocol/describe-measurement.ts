import type { Measurement } from './messages.js';

/** How many of each unit make a millisecond. */
const UNITS = [
  ['ns', 1e6],
  ['µs', 1e3],
  ['ms', 1],
] as const;

/** A benchmark's time for people: `237ns a call (middle half 231ns to 245ns)`. */
export function describeMeasurement({ samples }: Measurement): string {
  const [low, middle, high] = [0.25, 0.5, 0.75].map((rank) => formatTime(quantile(samples, rank)));
  return `${middle} a call${samples.length > 1 ? ` (middle half ${low} to ${high})` : ''}`;
}

/** The median of the samples, in milliseconds. */
export function timePerCall({ samples }: Measurement): number {
  return quantile(samples, 0.5);
}

function quantile(values: number[], rank: number): number {
  const sorted = [...values].sort((a, b) => a - b);
  const position = rank * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (sorted[Math.ceil(position)] - below) * (position % 1);
}

function formatTime(milliseconds: number): string {
  const [unit, scale] = UNITS.find(([, count]) => milliseconds * count < 999.5) ?? ['s', 1e-3];
  const value = milliseconds * scale;
  return `${value.toFixed(value < 9.995 ? 2 : value < 99.95 ? 1 : 0)}${unit}`;
}
