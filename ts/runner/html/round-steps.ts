/** At most `most` round numbers, evenly spaced, from `low` to `high`. */
export function roundSteps(low: number, high: number, most: number): number[] {
  const least = (high - low) / most;
  if (!(least > 0 && Number.isFinite(least))) return [low];
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power > least) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}
