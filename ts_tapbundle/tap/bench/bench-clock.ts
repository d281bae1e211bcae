import { now } from '../clock.js';

export interface BenchClock {
  /** Milliseconds. */
  now(): number;
  /** The smallest step that it shows: 0.1 ms in a Chromium page that is not cross-origin isolated. */
  tick: number;
}

let measured: BenchClock | undefined;

/** The real clock, whatever a test has faked. */
export function benchClock(): BenchClock {
  measured ??= { now, tick: Math.min(...Array.from({ length: 8 }, nextStep)) };
  return measured;
}

function nextStep(): number {
  const start = now();
  let later = now();
  while (later === start) later = now();
  return later - start;
}
