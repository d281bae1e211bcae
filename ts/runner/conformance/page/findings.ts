import { type Content, html, type Markup, toned } from '../../html/index.js';
import type { CaseReport, Finding, ProviderReport } from '../report.js';
import { skipRows, splitFailures, withStatus } from '../views.js';
import { findingAnchor, TONES } from './status.js';

const FAILURES_UNFOLDED = 5;

function field(name: string, value: string | undefined): Content {
  // A browser drops the line break that follows <pre>, so a value's own first one is kept.
  return value !== undefined && html`<dt>${name}</dt><dd><pre class="${name}">\n${value}</pre></dd>`;
}

function fields({ message, expected, actual }: Finding): Content {
  return [
    field(expected === undefined ? 'error' : 'checked', message),
    field('expected', expected),
    field('actual', actual),
  ];
}

function fold(each: CaseReport, provider: number, isOpen: boolean): Markup {
  const { id, rule, status, reason, rerun } = each;
  return html`<details${isOpen && html` open`}><summary>${toned(TONES[status], html`<code>${id}</code>`)}
    <span class="note">${status === 'known' ? reason : rule}</span></summary>
    <dl id="${findingAnchor(provider, id)}">${status === 'known' && field('rule', rule)}
    ${each.findings.map(fields)}${field('rerun', rerun)}</dl></details>`;
}

/** Each provider's failures or known differences, with what was expected and what came. The first failures are unfolded. */
export function findings(providers: ProviderReport[], status: 'failed' | 'known'): Content {
  const blocks = providers.flatMap((provider, index) => {
    const cases = withStatus(provider, status);
    if (cases.length === 0) return [];
    const isFailed = status === 'failed';
    const { full, rest } = isFailed ? splitFailures(provider, FAILURES_UNFOLDED) : { full: cases, rest: [] };
    const folds = full.map((each) => fold(each, index, isFailed));
    const more = html`<details class="more"><summary>${rest.length} more</summary>
      ${rest.map((each) => fold(each, index, false))}</details>`;
    return html`<h3>${provider.name} <span class="note">${cases.length} ${status}</span></h3>
      <div class="card folds">${folds}${rest.length > 0 && more}</div>`;
  });
  return blocks.length > 0 && blocks;
}

export function skips(providers: ProviderReport[]): Content {
  const folds = skipRows(providers).map(
    ({ reason, providers: names, ids, cases }) => html`<details><summary>${reason}
      <span class="note">· ${ids.length} on ${names.join(', ')}</span></summary>
      <p>${cases.map(({ id, reason: own }) => html`<code>${id}</code>${own !== reason && html` <span class="note">${own}</span>`}<br>`)}</p></details>`,
  );
  return (
    folds.length > 0 &&
    html`<p class="note">Cases that did not run, by reason.</p><div class="card folds">${folds}</div>`
  );
}
