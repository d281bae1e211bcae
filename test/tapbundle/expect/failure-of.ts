import { AssertionError } from '../../../ts_tapbundle/expect/index.js';

/** The AssertionError that `assertion` ends in. It uses no matcher, so that expect is not its own judge. */
export async function failureOf(assertion: () => unknown): Promise<AssertionError> {
  try {
    await assertion();
  } catch (error) {
    if (error instanceof AssertionError) return error;
    throw error;
  }
  throw new Error(`This should have failed: ${assertion}`);
}
