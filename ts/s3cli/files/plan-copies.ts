import { usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { type Expansion, expandReference, type Match, WIDTH } from './expand-reference.js';
import { plainFolder } from './file-filter.js';
import { assertUserKey } from './find-file.js';
import { lastSegment } from './id-record.js';
import { namingOf, SCHEME } from './naming.js';
import { labelOf } from './stored-file.js';

/** Ways to name the top of the bucket. */
const TOP = ['/', '.', './'];

export interface PlannedCopy {
  file: Match;
  to: string;
}

/** Pairs each source with its new key. A plan in which one copy could destroy another's file is refused whole. */
export async function planCopies(
  context: Context,
  sources: string[],
  destination: string,
  minIdLength?: number,
): Promise<PlannedCopy[]> {
  assertUserKey(destination);
  const expand = (source: string): Promise<Expansion> =>
    expandReference(context, source, { minIdLength, markers: true, needsScheme: true });
  const found = await context.each(sources, expand, WIDTH);
  const target = await targetOf(context, destination, found);
  const isFolder = target === '' || target.endsWith('/');
  if (!isFolder && (sources.length > 1 || found.some(({ isPattern }) => isPattern))) {
    throw usageError('Several files cannot go to one key', 'End the destination with / to name a folder', {
      Key: target,
    });
  }
  const bySource = new Map<string, PlannedCopy>();
  for (const { files, isPattern } of found) {
    for (const file of files) {
      const to = isFolder ? target + (isPattern ? file.relativePath : lastSegment(labelOf(file))) : target;
      // The marker of a folder that is emptied into the top has no place there.
      if (to !== '') bySource.set(file.object.key, { file, to });
    }
  }
  assertApart(bySource);
  return [...bySource.values()];
}

/** A bare `bucket/` is taken off only if a source had it too: a key may begin that way. */
async function targetOf(context: Context, destination: string, found: Expansion[]): Promise<string> {
  if (TOP.includes(destination)) return '';
  const naming = await namingOf(context);
  const alias = destination.startsWith('@') ? naming.aliasOf(destination) : undefined;
  const text = alias === undefined ? destination : plainFolder(alias);
  if (text === undefined) {
    throw usageError('This alias is not a folder', 'Give a key, or a folder that ends in /', { Alias: destination });
  }
  const namesBucket = text.startsWith(SCHEME) || found.some((each) => each.namesBucket);
  return (namesBucket ? naming.withoutBucket(text) : undefined) ?? text;
}

function assertApart(bySource: Map<string, PlannedCopy>): void {
  const taken = new Map<string, string>();
  for (const [from, { to }] of bySource) {
    assertUserKey(to);
    const other = taken.get(to);
    if (other !== undefined) {
      const details = { Key: to, First: other, Second: from };
      throw usageError(
        'Two files would go to one key',
        'Give one of them a key of its own, in a separate command',
        details,
      );
    }
    if (to !== from && bySource.has(to)) {
      const details = { From: from, Key: to };
      throw usageError(
        'One of these files would replace another of them',
        'Choose a destination outside the source',
        details,
      );
    }
    taken.set(to, from);
  }
}
