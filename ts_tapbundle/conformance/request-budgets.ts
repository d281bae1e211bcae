/** The most requests that a call may cost on S3 when nothing has to be retried. */
export const REQUEST_BUDGETS = {
  put: 1,
  /** The start, two parts and the completion. */
  putInTwoParts: 4,
  get: 1,
  head: 1,
  /** The answer to a HEAD does not say whether the key or the bucket is missing. */
  headMissing: 2,
  listPage: 1,
  delete: 1,
  deleteBatch: 1,
  /** The source is looked at first, for its size. */
  copy: 2,
  move: 3,
  presign: 0,
} as const;
