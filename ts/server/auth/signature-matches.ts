import { createHmac } from 'node:crypto';

/** Whether `claimed` is the SigV4 signature of the text. The time taken does not depend on where the two differ. */
export function signatureMatches(signingKey: Buffer, stringToSign: string, claimed: string): boolean {
  const expected = createHmac('sha256', signingKey).update(stringToSign).digest('hex');
  if (claimed.length !== expected.length) return false;
  // timingSafeEqual would need two more buffers for each request.
  let difference = 0;
  for (let index = 0; index < expected.length; index++) {
    difference |= expected.charCodeAt(index) ^ claimed.charCodeAt(index);
  }
  return difference === 0;
}
