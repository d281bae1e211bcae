import { type Command, InvalidArgumentError, Option } from 'commander';
import { formatSize, printable } from '../../text/index.js';
import type { Context } from '../context.js';
import { addRecords, fileJson, labelOf, listFiles, originalName, type StoredFile } from '../files/index.js';
import { FirstInOrder } from '../first-in-order.js';

type Comparison = (a: StoredFile, b: StoredFile) => number;

const SORTS = {
  name: (a, b) => compareText(labelOf(a), labelOf(b)),
  size: (a, b) => a.object.size - b.object.size,
  date: (a, b) => a.object.lastModified.getTime() - b.object.lastModified.getTime(),
} satisfies Record<string, Comparison>;

interface LsOptions {
  long?: boolean;
  sort: keyof typeof SORTS;
  order: 'asc' | 'desc';
  limit: number;
  offset: number;
}

interface Column {
  title: string;
  alignRight?: boolean;
  cell(file: StoredFile): string;
}

const ID: Column = { title: 'ID', cell: ({ record }) => record?.id ?? '-' };

const SHORT_COLUMNS: Column[] = [
  ID,
  { title: 'SIZE', alignRight: true, cell: ({ object }) => formatSize(object.size) },
  { title: 'MODIFIED', cell: ({ object }) => localTime(object.lastModified) },
  { title: 'NAME', cell: labelOf },
];

const LONG_COLUMNS: Column[] = [
  ID,
  { title: 'BYTES', alignRight: true, cell: ({ object }) => String(object.size) },
  { title: 'MODIFIED', cell: ({ object }) => object.lastModified.toISOString() },
  { title: 'ETAG', cell: ({ object }) => object.etag },
  { title: 'KEY', cell: ({ object }) => object.key },
  { title: 'NAME', cell: originalName },
];

const EXAMPLES = `
Examples:
  s3cli ls
  s3cli ls "*.mp4" --sort size --order desc
  s3cli ls logs/ --long --limit 10`;

export function ls(program: Command, context: Context): void {
  program
    .command('ls')
    .alias('list')
    .description('List files')
    .argument('[pattern]', 'a glob on names or, if it holds a /, on keys; a final / lists all below')
    .option('-l, --long', 'show keys, ETags and exact sizes and times')
    .addOption(new Option('--sort <field>', 'what to sort by').choices(Object.keys(SORTS)).default('date'))
    .addOption(new Option('--order <order>', 'which way to sort').choices(['asc', 'desc']).default('desc'))
    .option('--limit <n>', 'the most files to show', wholeNumber(1), 100)
    .option('--offset <n>', 'how many files to pass over first', wholeNumber(0), 0)
    .addHelpText('after', EXAMPLES)
    .action((pattern: string | undefined, options: LsOptions) => showFiles(context, pattern, options));
}

async function showFiles(context: Context, pattern: string | undefined, options: LsOptions): Promise<void> {
  const { io, output } = context;
  const { sort, order, limit, offset } = options;
  const store = await context.store();
  const filter = pattern ? await (await import('../files/file-filter.js')).fileFilter(pattern) : undefined;
  const direction = order === 'asc' ? 1 : -1;
  // Ties fall to the key, so that pages neither overlap nor leave a gap.
  const compare: Comparison = (a, b) => direction * (SORTS[sort](a, b) || compareText(a.object.key, b.object.key));
  const first = new FirstInOrder(offset + limit, compare);
  for await (const file of listFiles(store, filter?.prefix ?? '', io.signal)) {
    if (!filter || filter.matches(file)) first.add(file);
  }
  const page = first.items().slice(offset);
  await addRecords(store, page, io.signal);

  if (output.json) return output.dataAsJson(page.map(fileJson));
  if (page.length === 0) {
    return output.note(first.total > 0 ? `No files past ${offset}: there are ${first.total}.` : 'No files.');
  }
  const [header, ...rows] = tabulate(options.long ? LONG_COLUMNS : SHORT_COLUMNS, page);
  await output.data(`${output.colors('stdout').dim(header)}\n${rows.join('\n')}\n`);
  const end = offset + page.length;
  if (end < first.total) output.note(`Showing ${offset + 1} to ${end} of ${first.total}. For more: --offset ${end}`);
}

function tabulate(columns: Column[], files: StoredFile[]): string[] {
  const padded = columns.map(({ title, cell, alignRight }, position) => {
    const cells = [title, ...files.map((file) => printable(cell(file)))];
    if (position === columns.length - 1) return cells;
    const width = cells.reduce((widest, text) => Math.max(widest, text.length), 0);
    return cells.map((text) => (alignRight ? text.padStart(width) : text.padEnd(width)));
  });
  return padded[0].map((_, row) => padded.map((cells) => cells[row]).join('  '));
}

/** By code point, which is the order of UTF-8 bytes that stores list in. */
function compareText(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

function localTime(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace('T', ' ');
}

function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}
