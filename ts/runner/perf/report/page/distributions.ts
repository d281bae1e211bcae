import { type Content, closeLogAxis, distributionLegend, distributionPlot, html, toned } from '../../../html/index.js';
import type { ComparedEntry } from '../../compare/comparison.js';
import { isGated } from '../summarise.js';
import { named, verdictOf } from './cells.js';
import { folded } from './drawing.js';
import { quantile } from './quantile.js';

const SIDES = [
  { key: 'base', label: 'base', series: 5 },
  { key: 'next', label: 'new', series: 0 },
] as const;

function plot(entry: ComparedEntry): Content {
  const rows = SIDES.map(({ key, label, series }) => {
    const samples = (entry.samples?.[key] ?? []).toSorted((a, b) => a - b);
    return { label, series, samples, p50: quantile(samples, 0.5), p95: quantile(samples, 0.95) };
  });
  const least = Math.min(...rows.map(({ samples }) => samples.find((sample) => sample > 0) ?? Number.MAX_VALUE));
  const most = Math.max(...rows.map(({ p95 }) => p95));
  const axis = closeLogAxis(Math.min(least, most), most);
  return distributionPlot(
    html`<span>${named(entry)}</span>${isGated(entry) ? verdictOf(entry) : toned('quiet', 'one process')}`,
    rows,
    axis,
  );
}

/** The samples of each entry that has them, before and after, on an axis of its own. */
export function distributions(entries: ComparedEntry[]): Content {
  const sampled = entries.filter(({ samples }) => samples?.base.length && samples.next.length);
  if (sampled.length === 0) return false;
  return html`<p class="note">${distributionLegend()} The last bar also holds every sample beyond the axis.</p>
    ${folded(sampled, 6, 120, (some) => html`<div class="cards">${some.map(plot)}</div>`)}`;
}
