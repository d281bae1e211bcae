/** The time and thread, and before them the number that a crash's dump of recent lines adds. */
const STAMP = /^(?: *-?\d+> )?\S+T\S+ [\da-f]+ +-?\d+ /;
/** What a crash prints around its cause. */
const BACKTRACE = /^(?:\d+: |ceph version |in thread |NOTE: a copy of the executable|\S+: In function ')/;

/** The end of the output of one of Ceph's programs, on one line. */
export function lastLines(text: string): string {
  const lines = text.split('\n').map((line) => line.replace(STAMP, '').trim());
  const telling = lines.filter((line) => line && !BACKTRACE.test(line));
  return [...new Set(telling.reverse())].slice(0, 3).reverse().join('; ').slice(-600) || 'it printed nothing';
}
