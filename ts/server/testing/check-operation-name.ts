/** A misspelt name would match no request, and a test that relied on it would pass by mistake. */
export function checkOperationName(name: string | undefined, known: ReadonlySet<string>): void {
  if (name === undefined || known.has(name)) return;
  const meant = [...known].find((candidate) => candidate.toLowerCase() === String(name).toLowerCase());
  const advice = meant ? `Did you mean ${meant}?` : 'Use its name in the S3 API, such as PutObject.';
  throw new TypeError(`${JSON.stringify(name)} is not an S3 operation. ${advice}`);
}
