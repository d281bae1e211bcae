/** Formatting a date is slow, and every response has two that mostly repeat. */
const recent = new Map<number, string>();

/** Writes a time in milliseconds as an HTTP date. */
export function httpDate(time: number): string {
  const second = Math.floor(time / 1000);
  let text = recent.get(second);
  if (text === undefined) {
    if (recent.size >= 256) recent.clear();
    text = new Date(time).toUTCString();
    recent.set(second, text);
  }
  return text;
}
