/** The name of every operation, with the request that it is: `PUT /bucket/key`. */
export type Operations = ReadonlyMap<string, string>;

/** A misspelt name would match no request, and a test that relied on it would pass by mistake. */
export function checkOperationName(name: string | undefined, known: Operations): void {
  if (name === undefined || known.has(name)) return;
  const plain = String(name)
    .toLowerCase()
    .replace(/command$/, '');
  const meant = [...known.keys()].find((candidate) => candidate.toLowerCase() === plain);
  const advice = meant ? `Did you mean ${meant}?` : 'Use its name in the S3 API, such as PutObject.';
  throw new TypeError(`${JSON.stringify(name)} is not an S3 operation. ${advice}`);
}
