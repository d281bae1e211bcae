import type { ObjectStore } from '../../storage/index.js';
import { formatSize } from '../../text/index.js';
import type { Context } from '../context.js';
import { FirstInOrder } from '../first-in-order.js';
import { type Column, tabulate } from '../tabulate.js';
import { patternInBucket } from './expand-reference.js';
import { type FileFilter, fileFilter, isPattern } from './file-filter.js';
import { addRecords, listFiles } from './list-files.js';
import { namingOf } from './naming.js';
import { fileJson, labelOf, originalName, type StoredFile, shortName } from './stored-file.js';

type Comparison = (a: StoredFile, b: StoredFile) => number;

const SORTS = {
  name: (a, b) => compareText(labelOf(a), labelOf(b)),
  size: (a, b) => a.object.size - b.object.size,
  date: (a, b) => a.object.lastModified.getTime() - b.object.lastModified.getTime(),
} satisfies Record<string, Comparison>;

export interface LsOptions {
  long?: boolean;
  sort: keyof typeof SORTS;
  order: 'asc' | 'desc';
  limit: number;
  offset: number;
}

const ID: Column<StoredFile> = { title: 'ID', cell: ({ record }) => record?.id ?? '-' };

const SHORT_COLUMNS: Column<StoredFile>[] = [
  ID,
  { title: 'SIZE', alignRight: true, cell: ({ object }) => formatSize(object.size) },
  { title: 'MODIFIED', cell: ({ object }) => localTime(object.lastModified) },
  { title: 'NAME', cell: labelOf },
];

const LONG_COLUMNS: Column<StoredFile>[] = [
  ID,
  { title: 'BYTES', alignRight: true, cell: ({ object }) => String(object.size) },
  { title: 'MODIFIED', cell: ({ object }) => object.lastModified.toISOString() },
  { title: 'ETAG', cell: ({ object }) => object.etag },
  { title: 'KEY', cell: ({ object }) => object.key },
  { title: 'NAME', cell: originalName },
];

/** The work of `ls`. It reads the whole listing to sort it, and holds only the files that could be on the page. */
export async function showFiles(context: Context, patterns: string[], options: LsOptions): Promise<void> {
  const { io, output } = context;
  const { sort, order, limit, offset } = options;
  const store = await context.store();
  const given = patterns.length > 0 ? patterns : [''];
  const filters = await Promise.all(given.map((pattern) => filterOf(context, pattern)));
  const direction = order === 'asc' ? 1 : -1;
  // Ties fall to the key, so that pages neither overlap nor leave a gap.
  const compare: Comparison = (a, b) => direction * (SORTS[sort](a, b) || compareText(a.object.key, b.object.key));
  const first = new FirstInOrder(offset + limit, compare);
  const progress = context.progress('Listing', { unit: 'files' });
  let seen = 0;
  for (const prefix of outermost(filters.map((filter) => filter.prefix))) {
    for await (const file of listFiles(store, prefix, io.signal)) {
      if (filters.some((filter) => filter.matches(file))) first.add(file);
      if (++seen % 1000 === 0) progress.setProgress(seen);
    }
  }
  const page = first.items().slice(offset);
  await addRecords(store, page, io.signal);
  progress.finish();

  const table = (): string[] => {
    const [header, ...rows] = tabulate(options.long ? LONG_COLUMNS : SHORT_COLUMNS, page);
    return rows.length > 0 ? [output.colors('stdout').dim(header), ...rows] : [];
  };
  await output.result(page.map(fileJson), table, () => page.map(shortName));
  const end = offset + page.length;
  if (first.total === 0) output.note(`No files.${await folderHint(store, given[0], io.signal)}`);
  else if (page.length === 0) output.note(`No files past ${offset}: there are ${first.total}.`);
  else if (end < first.total)
    output.note(`Showing ${offset + 1} to ${end} of ${first.total}. For more: --offset ${end}`);
}

async function filterOf(context: Context, pattern: string): Promise<FileFilter> {
  const text = (await namingOf(context)).aliasOf(pattern) ?? pattern;
  const inBucket = await patternInBucket(context, text);
  return fileFilter((inBucket ?? text) || 'prefix:', inBucket !== undefined);
}

/** The prefixes that lie in no other, so that no key is listed twice. */
function outermost(prefixes: string[]): string[] {
  const kept: string[] = [];
  for (const prefix of prefixes.toSorted()) {
    const last = kept.at(-1);
    if (last === undefined || !prefix.startsWith(last)) kept.push(prefix);
  }
  return kept;
}

async function folderHint(store: ObjectStore, pattern: string, signal?: AbortSignal): Promise<string> {
  if (pattern === '' || isPattern(pattern)) return '';
  const { objects } = await store.list({ prefix: `${pattern}/`, limit: 1, signal });
  return objects.length > 0 ? ` For what is in the folder, end it with a slash: ${pattern}/` : '';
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
