import { type Content, html, type Markup, roundSteps } from '../../../html/index.js';
import type { ComparedEntry, Comparison } from '../../compare/comparison.js';
import { figuresOf, formatPercent } from '../figures.js';
import { STANDINGS, standingOf } from '../summarise.js';
import { named, verdictOf, why } from './cells.js';
import { at, axisLabels, folded } from './drawing.js';

/** Changes from `low` to `high`, as fractions. */
interface Scale {
  low: number;
  high: number;
  percent(change: number): number;
}

const MIDDLE = 16;
const WIDEST = Math.log(10);
const WIDE_TICKS = [0, 1, -0.5, 4, -0.8, 9, -0.9, 2, 0.5, -0.25];
/** In percent of the scale's width. */
const TICK_GAP = 20;

function logOf(change: number): number {
  return Math.min(WIDEST, Math.max(-WIDEST, Math.log1p(Math.max(-1, change))));
}

/** Logarithmic, so that a tenfold change leaves room for the threshold. One wild interval must not flatten the others. */
function scaleOf(entries: ComparedEntry[], threshold: number): Scale {
  const least = 1.5 * Math.max(logOf(threshold), 0.01);
  const limit = entries.reduce((most, { change = 0 }) => Math.max(most, 1.5 * Math.abs(logOf(change))), 2 * least);
  const ends = entries.flatMap(({ change = 0, interval = [] }) => [change, ...interval]).map(logOf);
  const [from, to] = [-1, 1].map((side) => {
    const reach = ends.reduce((most, end) => Math.max(most, side * end), least);
    return side * 1.08 * Math.min(limit, reach);
  });
  const [low, high] = [from, to].map(Math.expm1);
  const percent = (change: number): number =>
    change <= low ? 0 : Math.min(100, (100 * (Math.log1p(change) - from)) / (to - from));
  return { low, high, percent };
}

function ticksOf({ low, high, percent }: Scale): number[] {
  const ticks: number[] = [];
  for (const tick of high - low > 1.5
    ? WIDE_TICKS
    : roundSteps(low, high, 7).sort((a, b) => Math.abs(a) - Math.abs(b))) {
    const isClear = ticks.every((other) => Math.abs(percent(other) - percent(tick)) >= TICK_GAP);
    if (isClear && tick >= low && tick <= high) ticks.push(tick);
  }
  return ticks;
}

function intervalPlot(entry: ComparedEntry, { low, high, percent }: Scale, threshold: number): Markup {
  const { change, interval } = entry;
  const x = (value: number): string => at(percent(value));
  const end = (value: number): Markup => {
    const shape = value > high ? 'M-6-5 0 0-6 5' : value < low ? 'M6-5 0 0 6 5' : 'M0-5V5';
    return html`<svg x="${x(value)}" y="${MIDDLE}"><path d="${shape}"/></svg>`;
  };
  const estimate = (value: number): Markup =>
    value > high || value < low ? end(value) : html`<circle cx="${x(value)}" cy="${MIDDLE}" r="4"/>`;
  return html`<svg aria-hidden="true" width="100%" height="${2 * MIDDLE}">
    <rect class="band" x="${x(-threshold)}" width="${at(percent(threshold) - percent(-threshold))}" height="100%"/>
    ${[-threshold, threshold].map((edge) => html`<line class="edge" x1="${x(edge)}" x2="${x(edge)}" y2="100%"/>`)}
    <line class="zero" x1="${x(0)}" x2="${x(0)}" y2="100%"/>
    <g class="interval ${STANDINGS[standingOf(entry)].tone}">
    ${interval && html`<line x1="${x(interval[0])}" x2="${x(interval[1])}" y1="${MIDDLE}" y2="${MIDDLE}"/>${interval.map(end)}`}
    ${change !== undefined && estimate(change)}</g></svg>`;
}

function changeRow(entry: ComparedEntry, scale: Scale, threshold: number): Markup {
  const { base, next, change, spread } = figuresOf(entry);
  return html`<div class="change" role="row"><div role="rowheader">${named(entry)}
    ${why(entry)}</div>
    <div role="cell">${verdictOf(entry)}<span class="place">${base} → ${next}</span></div>
    <div role="cell" class="number"><b>${change}</b><span class="place">${spread}</span></div>
    <div role="cell" class="drawn">${intervalPlot(entry, scale, threshold)}</div></div>`;
}

/** A row for each benchmark, with its interval drawn against the threshold, all on one scale. */
export function changes(benchmarks: ComparedEntry[], { threshold, confidence }: Comparison): Content {
  if (benchmarks.length === 0) return false;
  const scale = scaleOf(benchmarks, threshold);
  const ticks = ticksOf(scale).map((tick): [number, string] => [
    scale.percent(tick),
    `${tick > 0 ? '+' : ''}${formatPercent(tick)}`,
  ]);
  const table = (some: ComparedEntry[]): Markup => html`<div class="card changes" role="table">
    <div class="change head" role="row"><div role="columnheader">Benchmark</div><div role="columnheader">Time a call</div>
    <div role="columnheader" class="number">Change</div>
    <div role="columnheader" class="drawn" aria-label="Interval, drawn">${axisLabels(ticks)}</div></div>
    ${some.map((entry) => changeRow(entry, scale, threshold))}</div>`;
  return html`<p class="note">The dot is the change, the line its ${formatPercent(confidence)} interval, and the band the threshold of
    ±${formatPercent(threshold)}. Slower means a dot right of the band, on a line clear of zero.</p>${folded(benchmarks, 40, 1000, table)}`;
}
