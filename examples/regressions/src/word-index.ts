import type { ObjectStore } from 'tstest-kit/storage';

/** The numbers of the lines on which each word occurs. */
export type WordIndex = Map<string, number[]>;

export function buildIndex(lines: string[]): WordIndex {
  const index: WordIndex = new Map();
  for (const [number, line] of lines.entries()) {
    for (const word of new Set(line.split(' '))) {
      const numbers = index.get(word);
      if (numbers) numbers.push(number);
      else index.set(word, [number]);
    }
  }
  return index;
}

/** The lines that hold both words. */
export function search(index: WordIndex, first: string, second: string): number[] {
  const wanted = new Set(index.get(second));
  return (index.get(first) ?? []).filter((number) => wanted.has(number));
}

export async function saveIndex(store: ObjectStore, index: WordIndex): Promise<void> {
  await store.put('index.json', JSON.stringify([...index]));
}
