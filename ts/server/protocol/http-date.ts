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

/** Reads any of HTTP's three forms of date, or ISO 8601. A time without a zone is in UTC. NaN for what has no time of day. */
export function parseHttpDate(text: string): number {
  if (!/\d\d:\d\d/.test(text)) return Number.NaN;
  const date = text.trim();
  // Date.parse would take the machine's own zone.
  const hasZone = /(?:[a-z]|[+-]\d\d:?\d\d|\))$/i.test(date);
  return Date.parse(hasZone ? date : `${date}Z`);
}
