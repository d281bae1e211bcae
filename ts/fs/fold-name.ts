/** The same for all spellings that a disk may take for one, by letter case or Unicode form. */
export function foldName(name: string): string {
  return name.normalize('NFD').toUpperCase();
}
