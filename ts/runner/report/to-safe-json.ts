/** What JSON leaves as it is, though it drives terminals, breaks lines or opens a command of a CI service. */
const UNSAFE = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069\ufffe\uffff]|\[(?<=##(?:vso|teamcity)?\[)/g;

/** One line of JSON that is safe to print, and parses to exactly the value. */
export function toSafeJson(value: unknown): string {
  return JSON.stringify(value).replace(UNSAFE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
