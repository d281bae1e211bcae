/** The natural logarithm of `next / base`, and how far it may be off to either side. */
export interface Estimate {
  logRatio: number;
  /** Infinite when there were too few processes to tell. */
  margin: number;
}

/** Two views of one change. The first is steady on a noisy machine; only the second sees rare slow calls and collections. */
export interface Estimates {
  /** From the samples that nothing disturbed. */
  typical: Estimate;
  /** From the time of all samples together. */
  total: Estimate;
}
