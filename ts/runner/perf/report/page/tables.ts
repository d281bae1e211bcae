import { type Content, html, type Markup } from '../../../html/index.js';
import type { ComparedEntry, Comparison, EntryName } from '../../compare/comparison.js';
import type { RunRecord } from '../../record/run-record.js';
import { counted, figuresOf, formatCount, formatValue } from '../figures.js';
import { countKinds, isGated, kindOf, type Summary } from '../summarise.js';
import { named, verdictOf, why } from './cells.js';
import { at, folded } from './drawing.js';

const SLOWEST = 10;
const DURATION = { kind: 'timing', unit: 'ms' } as const;

function table(corner: string, headings: string[], rows: Content): Markup {
  return html`<div class="card scroll"><table class="entries"><thead><tr><th scope="col">${corner}</th>
    ${headings.map((heading) => html`<th scope="col" class="number">${heading}</th>`)}</tr></thead>
    <tbody>${rows}</tbody></table></div>`;
}

function entryRow(entry: ComparedEntry): Markup {
  const { base, next, change, spread } = figuresOf(entry);
  const isExact = isGated(entry);
  return html`<tr><th scope="row">${named(entry)}${isExact && why(entry)}</th>
    <td class="number" data-label="base">${base}</td><td class="number" data-label="new">${next}</td>
    <td class="number"><b>${change}</b>${spread && html`<span class="place">${spread}</span>`}</td>
    ${isExact && html`<td class="number">${verdictOf(entry)}</td>`}</tr>`;
}

export function exactMetrics(metrics: ComparedEntry[]): Content {
  if (metrics.length === 0) return false;
  const moved = metrics.filter(({ verdict }) => verdict !== 'unchanged').length;
  const draw = (some: ComparedEntry[]): Markup =>
    table('Metric', ['Base', 'New', 'Change', 'Verdict'], some.map(entryRow));
  return html`<p class="note">These are counted, not timed, so any change is real and no threshold applies.</p>
    ${folded(metrics, Math.min(50, Math.max(8, moved)), 1000, draw)}`;
}

export function singleTimings({ movedTimings, timingCount }: Summary): Content {
  if (movedTimings.length === 0) return false;
  const draw = (some: ComparedEntry[]): Markup => table('Test', ['Base', 'New', 'Change'], some.map(entryRow));
  return html`<p class="note">${formatCount(movedTimings.length)} of ${counted(timingCount, 'single timing')} moved.
    Each was taken once, so it is a hint and never fails the gate.</p>${folded(movedTimings, 5, 100, draw)}`;
}

export function addedAndRemoved({ added, removed }: Summary): Content {
  const draw = (some: EntryName[]): Markup =>
    html`<ul>${some.map((name) => html`<li><span>${named(name)}${why(name)}</span><span class="note">${kindOf(name)}</span></li>`)}</ul>`;
  const cards = Object.entries({ Added: added, Removed: removed })
    .filter(([, names]) => names.length > 0)
    .map(
      ([title, names]) => html`<div class="card names"><h3>${title} <span class="note">${countKinds(names)}</span></h3>
        ${folded(names, 6, 1000, draw)}</div>`,
    );
  return (
    cards.length > 0 &&
    html`<p class="note">These have a result in only one run, so they were not compared.</p><div class="cards">${cards}</div>`
  );
}

function ordinaryTests({ files }: RunRecord): (Omit<EntryName, 'kind'> & { key: string; durationMs: number })[] {
  return files.flatMap(({ path: file, runtime, tests }) =>
    tests
      .filter(({ measurements, status }) => !measurements && (status === 'passed' || status === 'failed'))
      .map(({ name: test, durationMs }) => ({ file, runtime, test, durationMs, key: `${file}\0${runtime}\0${test}` })),
  );
}

/** Benchmarks are left out, because they run for as long as they are told to. */
export function slowestTests({ base, next }: Comparison): Content {
  const tests = ordinaryTests(next).sort((a, b) => b.durationMs - a.durationMs);
  if (!(tests[0]?.durationMs > 0)) return false;
  const before = new Map(ordinaryTests(base).map(({ key, durationMs }) => [key, durationMs]));
  const shown = tests.slice(0, SLOWEST);
  const longest = Math.max(...shown.map(({ key, durationMs }) => Math.max(durationMs, before.get(key) ?? 0)));
  const rows = shown.map((test) => {
    const was = before.get(test.key);
    const bar = (value: number, y: number, series: number): Markup =>
      html`<rect class="series-${series}" y="${y}" width="${at((100 * value) / longest)}" height="6" rx="2"/>`;
    return html`<tr><th scope="row">${named(test)}</th>
      <td class="number" data-label="base">${was === undefined ? '–' : formatValue(was, DURATION)}</td>
      <td class="number" data-label="new"><b>${formatValue(test.durationMs, DURATION)}</b></td>
      <td class="bars"><svg aria-hidden="true" width="100%" height="14">${bar(was ?? 0, 0, 5)}${bar(test.durationMs, 8, 0)}</svg></td></tr>`;
  });
  return html`<p class="note">Of the new run's ${counted(tests.length, 'test')}, benchmarks aside. The upper bar is the base.</p>
    ${table('Test', ['Base', 'New', ''], rows)}`;
}
