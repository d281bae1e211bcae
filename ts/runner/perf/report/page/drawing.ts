import { type Content, html, type Markup } from '../../../html/index.js';
import { formatCount } from '../figures.js';

/** A position across a drawing. Widths are percentages, so a drawing fits any screen and its text keeps its size. */
export function at(percent: number): string {
  return `${percent.toFixed(2)}%`;
}

export function axisLabels(labels: [percent: number, text: string][]): Markup {
  const anchor = (percent: number): string => (percent < 4 ? 'start' : percent > 96 ? 'end' : 'middle');
  return html`<svg class="axis" aria-hidden="true" width="100%" height="16">${labels.map(
    ([percent, text]) => html`<text x="${at(percent)}" y="12" text-anchor="${anchor(percent)}">${text}</text>`,
  )}</svg>`;
}

/** Draws `open` items, folds away those up to `most`, and counts the rest. */
export function folded<Item>(items: Item[], open: number, most: number, draw: (some: Item[]) => Content): Content {
  const [first, second] = [items.slice(0, open), items.slice(open, most)];
  const left = items.length - first.length - second.length;
  return [
    first.length > 0 && draw(first),
    second.length > 0 &&
      html`<details class="rest"><summary>${formatCount(second.length)} more</summary>${draw(second)}</details>`,
    left > 0 && html`<p class="note">Another ${formatCount(left)} did not fit on this page.</p>`,
  ];
}
