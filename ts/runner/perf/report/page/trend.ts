import { type Content, html, type Markup, roundSteps } from '../../../html/index.js';
import type { ComparedEntry } from '../../compare/comparison.js';
import { machineDifferences } from '../../compare/index.js';
import type { RunRecord } from '../../record/run-record.js';
import { counted, formatValue } from '../figures.js';
import { dateOf, versionOf } from '../labels.js';
import { named } from './cells.js';
import { at, axisLabels, folded } from './drawing.js';
import { keyOf, type TrendPoint, type TrendSeries, trendSeries } from './trend-series.js';

const MOST_RUNS = 100;
const MOST_MOVES_LISTED = 6;
const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
const [TOP, BOTTOM] = [16, 112];

interface Runs {
  records: RunRecord[];
  /** The indexes of the records whose machine is not that of the one before. */
  moves: number[];
  /** The index of the comparison's new run. */
  current: number;
}

function chart(series: TrendSeries, { records, moves, current }: Runs): Markup {
  const { points, kind } = series;
  const values = points.flatMap(({ value, range = [] }) => [value, ...range]);
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values) || 1];
  const x = (run: number): string => at(14 + (84 * run) / (records.length - 1));
  const y = (value: number): string => (BOTTOM - ((BOTTOM - TOP) * (value - low)) / (high - low)).toFixed(1);
  const label = (value: number): string => (kind === 'metric' ? COMPACT.format(value) : formatValue(value, series));
  const isWhole = kind === 'metric' && values.every(Number.isInteger);
  const ticks = roundSteps(low, high, 4).filter((tick) => !isWhole || Number.isInteger(tick));
  const grid = ticks.map(
    (tick) => html`<line class="grid" x2="100%" y1="${y(tick)}" y2="${y(tick)}"/>
      <text y="${y(tick)}" dy="-3">${tick === 0 ? 0 : label(tick)}</text>`,
  );
  // Times from two machines are not joined. Counts do not depend on the machine.
  const isParted = (from: TrendPoint, to: TrendPoint): boolean =>
    kind === 'benchmark' && moves.some((move) => from.run < move && move <= to.run);
  const link = (from: TrendPoint, to: TrendPoint): Content =>
    !isParted(from, to) &&
    html`<line class="course" x1="${x(from.run)}" y1="${y(from.value)}" x2="${x(to.run)}" y2="${y(to.value)}"/>`;
  const dot = ({ run, value, range }: TrendPoint): Markup =>
    html`${range && html`<line class="spread" x1="${x(run)}" x2="${x(run)}" y1="${y(range[0])}" y2="${y(range[1])}"/>`}<circle class="${run === current ? 'current' : 'run'}" cx="${x(run)}" cy="${y(value)}" r="${run === current ? 4 : 2.2}"><title>${formatValue(value, series)} · ${versionOf(records[run])}</title></circle>`;
  const latest = points[points.length - 1];
  const comparable = points.filter((point) => !isParted(point, latest));
  const [first, last] = [comparable[0], latest].map(({ value }) => formatValue(value, series));
  const course = comparable.length > 1 ? `${first} → ${last}` : last;
  const day = (run: number): string => dateOf(records[run]).slice(0, 10);
  return html`<figure class="card plot"><figcaption><span>${named(series)}</span><span class="toned note">${course}</span></figcaption>
    <svg role="img" aria-label="${course}, over ${counted(comparable.length, 'run')}" width="100%" height="${BOTTOM + 4}">${grid}
    ${moves.map((run) => html`<line class="move" x1="${x(run - 0.5)}" x2="${x(run - 0.5)}" y1="6" y2="${BOTTOM}"/>`)}
    ${points.slice(1).map((point, index) => link(points[index], point))}${points.map(dot)}</svg>
    ${axisLabels([
      [14, day(0)],
      [100, day(records.length - 1)],
    ])}</figure>`;
}

function machineChanges({ records, moves }: Runs): Content {
  if (moves.length === 0) return false;
  const items = moves
    .slice(-MOST_MOVES_LISTED)
    .map(
      (run) =>
        html`<li>${dateOf(records[run])}: ${machineDifferences(records[run - 1].machine, records[run].machine).join('; ')}</li>`,
    );
  const earlier = moves.length - items.length;
  return html`<div class="problem caution">A dashed line marks a change of machine. Times on its two sides cannot be compared.
    <ul>${earlier > 0 && html`<li>${counted(earlier, 'earlier change')}</li>`}${items}</ul></div>`;
}

/** A chart for each benchmark and exact metric, in the order of `entries`. `next` joins the history if it is not there. */
export function trend(history: RunRecord[], next: RunRecord, entries: ComparedEntry[]): Content {
  const isNext = ({ startedAt, commit }: RunRecord): boolean =>
    startedAt === next.startedAt && commit?.hash === next.commit?.hash;
  const records = [...history.filter((record) => !isNext(record)), next]
    .sort((a, b) => Date.parse(a.startedAt) - Date.parse(b.startedAt))
    .slice(-MOST_RUNS);
  const ranks = new Map(entries.map((entry, index) => [keyOf(entry), index]));
  const rank = (series: TrendSeries): number => ranks.get(keyOf(series)) ?? entries.length;
  const all = trendSeries(records).sort((a, b) => rank(a) - rank(b));
  if (all.length === 0) return false;
  const moves = records.flatMap((record, run) =>
    run > 0 && machineDifferences(records[run - 1].machine, record.machine).length > 0 ? [run] : [],
  );
  const runs = { records, moves, current: records.indexOf(next) };
  return html`<p class="note">The last ${records.length} runs, oldest first; the ring is the new run. A benchmark shows its
    median, on a bar that spans the middle half of its samples.</p>${machineChanges(runs)}
    ${folded(all, 6, 60, (some) => html`<div class="cards">${some.map((series) => chart(series, runs))}</div>`)}`;
}
