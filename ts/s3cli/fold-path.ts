/**
 * The same for paths that some disk takes for one, whatever their letter case and the spelling of their accents.
 * Lower case alone would keep apart the two forms of sigma, and a sharp s from `ss`.
 */
export function foldPath(path: string): string {
  return path.normalize('NFD').toLowerCase().toUpperCase().normalize('NFD');
}
