import { formatDuration } from '../../../../text/index.js';
import { html, type Markup, renderPage, sections, toned } from '../../../html/index.js';
import type { Comparison } from '../../compare/comparison.js';
import type { RunRecord } from '../../record/run-record.js';
import { counted } from '../figures.js';
import { dateOf, machineOf, methodOf, shorten, versionOf } from '../labels.js';
import { summarise } from '../summarise.js';
import { changes } from './changes.js';
import { distributions } from './distributions.js';
import { STYLE } from './style.js';
import { addedAndRemoved, exactMetrics, singleTimings, slowestTests } from './tables.js';
import { timeline } from './timeline.js';
import { trend } from './trend.js';

function runCard(side: 'Base' | 'New', record: RunRecord): Markup {
  const { commit, machine, files, durationMs, ok } = record;
  const tests = files.reduce((sum, file) => sum + file.tests.length, 0);
  const size = `${counted(tests, 'test')} in ${counted(files.length, 'file')} · ${formatDuration(durationMs)}`;
  return html`<div class="card side ${side.toLowerCase()}"><h3>${side} <span class="note">${versionOf(record)}</span>
    ${!ok && toned('bad', 'this run failed')}</h3>${commit && html`<p>${shorten(commit.subject)}</p>`}
    <p class="note">${commit && `${dateOf(record)} · `}${size}<br>${machineOf(machine)}</p></div>`;
}

/** The comparison as one self-contained page. `history`, in any order, adds the trend. */
export function formatPage(comparison: Comparison, history: RunRecord[] = []): string {
  const { base, next, warnings } = comparison;
  const summary = summarise(comparison);
  const { tone, title, detail } = summary.headline;
  const gated = summary.groups.flatMap(({ entries }) => entries);
  const benchmarks = gated.filter(({ kind }) => kind === 'benchmark');
  const metrics = gated.filter(({ kind }) => kind === 'metric');
  const measured = comparison.entries.filter(({ kind, unit }) => kind === 'timing' && unit === 'ms');
  return renderPage({
    title: `Performance: ${title}`,
    style: STYLE,
    body: html`<header><h1>Performance</h1><p class="verdict">${toned(tone, title)} <span>${detail}</span></p>
      <p class="note">${methodOf(comparison)}</p></header>
      ${warnings.map((warning) => html`<p class="problem caution">${warning}</p>`)}
      <div class="cards">${runCard('Base', base)}${runCard('New', next)}</div>
      ${sections([
        ['Benchmarks', changes(benchmarks, comparison)],
        ['Exact metrics', exactMetrics(metrics)],
        ['Distributions', distributions([...benchmarks, ...measured])],
        ['Trend', history.length > 0 && trend(history, next, gated)],
        ['Added and removed', addedAndRemoved(summary)],
        ['Single timings', singleTimings(summary)],
        ['Slowest tests', slowestTests(comparison)],
        ['Timeline', timeline(next)],
      ])}`,
  });
}
