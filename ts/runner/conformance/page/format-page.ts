import { formatDuration } from '../../../text/index.js';
import { type Content, html, type Markup, renderPage, sections, toned } from '../../html/index.js';
import type { ConformanceReport, ProviderReport } from '../report.js';
import { formatTally, opened, shortfalls, total } from '../views.js';
import { findings, skips } from './findings.js';
import { caseMatrix, groupMatrix } from './matrix.js';
import { TONES } from './status.js';
import { STYLE } from './style.js';
import { latency, timingTables } from './timings.js';

/** The whole report as one self-contained page. */
export function formatPage(report: ConformanceReport): string {
  const providers = opened(report);
  const parts: [string, Content][] = [
    ['Groups', groupMatrix(providers)],
    ['Differences', findings(providers, 'failed')],
    ['Known differences', findings(providers, 'known')],
    ['Latency', latency(providers)],
    ['Timings and requests', timingTables(providers)],
    ['Skipped', skips(providers)],
    ['All cases', caseMatrix(providers)],
  ];
  return renderPage({
    title: `Storage conformance: ${formatTally(report.counts)}`,
    style: STYLE,
    body: html`${header(report)}
      <div class="providers">${providers.map(providerCard)}</div>
      ${sections(providers.length > 0 ? parts : [])}`,
  });
}

function header(report: ConformanceReport): Markup {
  const { ok, interrupted, counts, startedAt, durationMs, seed, filter, environment, problems } = report;
  const facts = [
    `${startedAt.slice(0, 16).replace('T', ' ')} UTC`,
    formatDuration(durationMs),
    `seed ${seed}`,
    ...(filter ? [filter] : []),
    `tstest-kit ${environment.tstest}`,
    `Node ${environment.node} on ${environment.platform}`,
  ];
  const outcome = ok ? toned('good', 'Passed') : toned('bad', interrupted ? 'Interrupted' : 'Failed');
  return html`<header><h1>Storage conformance</h1>
    <p class="verdict">${outcome} <span>${formatTally(counts)}</span></p>
    <p class="note">${facts.join(' · ')}</p></header>
    ${problems.map((problem) => html`<pre class="problem">✗ ${problem}</pre>`)}`;
}

function providerCard({ name, target, counts }: ProviderReport): Markup {
  const all = total(counts);
  let before = 0;
  const shares = (['passed', 'failed', 'known', 'skipped'] as const).map((status) => {
    const [x, width] = [before, counts[status]].map((count) => ((100 * count) / all).toFixed(2));
    before += counts[status];
    return html`<rect class="${status}" x="${x}%" width="${width}%" height="6"/>`;
  });
  const notes = shortfalls(counts).map(({ status, text }) => toned(TONES[status], text));
  return html`<div class="card provider"><h3>${name}</h3><p class="note">${target}</p>
    <p class="score"><b>${counts.passed}</b> of ${all} passed</p>
    <svg class="shares" aria-hidden="true" width="100%" height="6">${shares}</svg>
    <p class="notes">${notes.length > 0 ? notes : toned('good', 'every case')}</p></div>`;
}
