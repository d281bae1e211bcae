import { type Content, html, type Markup, toned } from '../../../html/index.js';
import type { ComparedEntry, EntryName } from '../../compare/comparison.js';
import { nameOf, placeOf } from '../labels.js';
import { STANDINGS, standingOf } from '../summarise.js';

export function named(entry: Omit<EntryName, 'kind'>): Markup {
  return html`<span class="name">${nameOf(entry)}</span> <span class="place">${placeOf(entry.file, entry.runtime)}</span>`;
}

export function why({ note }: EntryName): Content {
  return note !== undefined && html`<span class="why">${note}</span>`;
}

/** A benchmark is slower or faster. A count of requests is neither, so it goes by its standing. */
export function verdictOf(entry: ComparedEntry): Markup {
  const { tone, word } = STANDINGS[standingOf(entry)];
  return toned(tone, entry.kind === 'benchmark' ? entry.verdict : word);
}
