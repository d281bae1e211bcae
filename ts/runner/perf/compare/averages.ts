export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: number[]): number {
  return sum(values) / values.length;
}

export function ascending(values: number[]): number[] {
  return values.toSorted((a, b) => a - b);
}

export function median(values: number[]): number {
  const sorted = ascending(values);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The mean of the middle half. It ignores outliers as a median does, but does not jump between two clusters. */
export function midmean(values: number[]): number {
  const cut = Math.floor((values.length + 1) / 4);
  return mean(ascending(values).slice(cut, values.length - cut));
}

/** The variance of the mean of independent values, of which there must be two or more. */
export function varianceOfMean(values: number[]): number {
  const centre = mean(values);
  return sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1) / values.length;
}
