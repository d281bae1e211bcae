import { formatTime } from './format-time.js';
import type { LogAxis } from './log-axis.js';
import { type Content, html, type Markup } from './markup.js';

/** Times in milliseconds. */
export interface Distribution {
  label: string;
  samples: number[];
  p50: number;
  p95: number;
  /** Picks the colour, from 0, so that one thing keeps its colour from plot to plot. */
  series: number;
}

const BINS = 80;
const SERIES_COLOURS = 6;
const MOST_TICK_LABELS = 7;
/** In pixels. Widths are percentages, so a plot fits any screen and its text keeps its size. */
const BARS_HEIGHT = 26;
const ROW_HEIGHT = 36;

const P50 = html`<circle class="mark" r="4"/>`;
const P95 = html`<path class="mark hollow" d="M0-4.5 4.5 0 0 4.5-4.5 0Z"/>`;

function at(percent: number): string {
  return `${percent.toFixed(2)}%`;
}

/** A histogram, scaled to its own tallest bar. A lone outlier is still tall enough to see. */
function bars(samples: number[], axis: LogAxis): Markup[] {
  const counts = new Array<number>(BINS).fill(0);
  for (const sample of samples) counts[Math.min(BINS - 1, Math.floor((axis.percent(sample) * BINS) / 100))]++;
  const most = Math.max(...counts);
  return counts.flatMap((count, bin) => {
    if (count === 0) return [];
    const height = Math.max(2, Math.round((BARS_HEIGHT * count) / most));
    return html`<rect x="${at((100 * bin) / BINS)}" y="${BARS_HEIGHT - height}" width="${at(88 / BINS)}" height="${height}"/>`;
  });
}

function row({ label, samples, p50, p95, series }: Distribution, axis: LogAxis): Markup {
  const figures = `p50 ${formatTime(p50, axis.digits)} · p95 ${formatTime(p95, axis.digits)}`;
  const [from, to] = [p50, p95].map((value) => at(axis.percent(value)));
  const y = BARS_HEIGHT + 5;
  return html`<div class="plot-label"><b>${label}</b><span>${figures}</span></div>
    <svg role="img" aria-label="${label}: ${samples.length} samples, ${figures}" width="100%" height="${ROW_HEIGHT}">
    ${axis.ticks.map((tick) => html`<line class="grid" x1="${at(axis.percent(tick))}" x2="${at(axis.percent(tick))}" y2="${BARS_HEIGHT}"/>`)}
    <line class="grid" x2="100%" y1="${BARS_HEIGHT}" y2="${BARS_HEIGHT}"/>
    <g class="series-${series % SERIES_COLOURS}">${bars(samples, axis)}</g>
    <line class="mark" x1="${from}" x2="${to}" y1="${y}" y2="${y}"/>
    <svg x="${to}" y="${y}">${P95}</svg><svg x="${from}" y="${y}">${P50}</svg></svg>`;
}

function tickLabels({ ticks, percent, digits }: LogAxis): Markup {
  const every = Math.ceil(ticks.length / MOST_TICK_LABELS);
  const labels = ticks.map((tick, index) => {
    const label = html`<text x="${at(percent(tick))}" y="13" text-anchor="middle">${formatTime(tick, digits)}</text>`;
    return index % every === 0 && label;
  });
  return html`<svg aria-hidden="true" width="100%" height="16">${labels}</svg>`;
}

/** A labelled row for each distribution, over one axis of time. */
export function distributionPlot(title: Content, distributions: Distribution[], axis: LogAxis): Markup {
  return html`<figure class="card plot"><figcaption>${title}</figcaption>
    ${distributions.map((each) => row(each, axis))}${tickLabels(axis)}</figure>`;
}

/** Says how to read the plots. A page needs it once. */
export function distributionLegend(): Markup {
  const key = (mark: Markup): Markup =>
    html`<svg class="key" aria-hidden="true" width="10" height="10" viewBox="-5 -5 10 10">${mark}</svg>`;
  return html`Bars count the samples that took each time, on a logarithmic axis.
    ${key(P50)}&nbsp;marks the median (p50), and ${key(P95)}&nbsp;the 95th percentile (p95).`;
}
