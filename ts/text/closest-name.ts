function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

/** The name that `typed` is most likely a slip for, whatever its case and dashes. */
export function closestName(typed: string, names: string[]): string | undefined {
  const plain = typed.toLowerCase().replace(/^(?:--)?no-|[-_]/g, '');
  const [best] = names
    .map((name) => ({ name, distance: editDistance(plain, name.toLowerCase().replace(/[-_]/g, '')) }))
    .sort((a, b) => a.distance - b.distance);
  return best && (best.distance <= 2 || plain.startsWith(best.name)) ? best.name : undefined;
}
