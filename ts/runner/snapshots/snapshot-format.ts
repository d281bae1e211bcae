const VERSION = 1;
const HEADER = /^# tstest snapshots, format (\d+)$/;
/** Lines that an editor or a checkout would alter: white space at the end, control characters, lone surrogates. */
const FRAGILE = /\s$|[\p{Cc}\p{Cs}\u2028\u2029]/u;

/** The text of a snapshot file. Names are sorted by code unit, so the order depends on neither the run nor the locale. */
export function formatSnapshots(snapshots: ReadonlyMap<string, string>): string {
  const blocks = [...snapshots]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, value]) => [`snapshot ${JSON.stringify(name)}`, ...value.split('\n').map(formatLine)].join('\n'));
  return `${[`# tstest snapshots, format ${VERSION}`, ...blocks].join('\n\n')}\n`;
}

function formatLine(line: string): string {
  return FRAGILE.test(line) ? `= ${JSON.stringify(line)}` : `| ${line}`.trimEnd();
}

/** Throws an error whose message continues the sentence "The snapshot file … ". */
export function parseSnapshots(text: string): Map<string, string> {
  const lines = text.split(/\r*\n/).map((line) => line.trimEnd());
  const version = HEADER.exec(lines[0])?.[1];
  if (version === undefined) throw damaged(0, 'is not the header');
  if (Number(version) !== VERSION) {
    throw new Error(`has format ${version}, and this release reads format ${VERSION}. Update tstest-kit.`);
  }
  const snapshots = new Map<string, string[]>();
  let value: string[] | undefined;
  for (const [index, line] of lines.entries()) {
    if (index === 0 || line === '') continue;
    if (line.startsWith('snapshot ')) {
      if (value?.length === 0) throw damaged(index, 'follows a snapshot that has no value');
      const name = unquote(line.slice('snapshot '.length), index);
      if (snapshots.has(name)) throw damaged(index, 'repeats a name');
      value = [];
      snapshots.set(name, value);
    } else if (value && (line === '|' || line.startsWith('| '))) value.push(line.slice(2));
    else if (value && line.startsWith('= ')) value.push(unquote(line.slice(2), index));
    else throw damaged(index, /^[<=>|]{7}/.test(line) ? 'marks a merge conflict' : 'is neither a name nor a value');
  }
  if (value?.length === 0) throw damaged(lines.length - 1, 'ends the file before the last value');
  return new Map(Array.from(snapshots, ([name, parts]) => [name, parts.join('\n')]));
}

function unquote(json: string, index: number): string {
  try {
    if (json.startsWith('"')) return JSON.parse(json);
  } catch {
    // Reported below, with the line.
  }
  throw damaged(index, 'is not properly quoted');
}

function damaged(index: number, problem: string): Error {
  return new Error(`is damaged: line ${index + 1} ${problem}. Repair it, or delete it to record its snapshots again.`);
}
