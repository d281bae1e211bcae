const NEIGHBOURS = 4;

/** The fastest of every few neighbouring samples. Interruptions and collections only ever add time, and seldom hit them all. */
export function undisturbed(samples: number[]): number[] {
  return Array.from({ length: Math.ceil(samples.length / NEIGHBOURS) }, (_, block) =>
    Math.min(...samples.slice(block * NEIGHBOURS, (block + 1) * NEIGHBOURS)),
  );
}
