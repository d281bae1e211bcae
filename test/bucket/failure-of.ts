/** What a call rejects with. A call that succeeds fails the test. */
export async function failureOf(call: Promise<unknown>) {
  const outcome = await call.then(
    () => undefined,
    (error) => ({ error }),
  );
  if (!outcome) throw new Error('The call succeeded, and should have failed.');
  return outcome.error;
}
