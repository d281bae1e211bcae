const MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

/** Reads `250ms`, `30s`, `1.5h` or `7d` as milliseconds. Anything else yields undefined. */
export function parseDuration(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?(ms|[smhdw])$/i.exec(text.trim());
  return match ? Number(match[1]) * MILLISECONDS[match[2].toLowerCase()] : undefined;
}

/** Writes milliseconds for people: `0.042ms`, `12ms`, `1.5s`, `2m 5s`. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds < 10) return `${Number(milliseconds.toPrecision(2))}ms`;
  if (milliseconds < 999.5) return `${Math.round(milliseconds)}ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)}s`;
  const seconds = Math.round(milliseconds / 1000);
  return `${Math.floor(seconds / 60)}m ${seconds % 60}s`;
}
