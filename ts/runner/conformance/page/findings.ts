import { type Content, html, type Markup, toned } from '../../html/index.js';
import type { CaseReport, Finding, ProviderReport } from '../report.js';
import { skipRows, splitFailures, withStatus } from '../views.js';
import { findingAnchor, TONES } from './status.js';

const FAILURES_UNFOLDED = 3;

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
    const { full } = splitFailures(provider, FAILURES_UNFOLDED);
    return html`<h3>${provider.name} <span class="note">${cases.length} ${status}</span></h3>
      <div class="card folds">${cases.map((each) => fold(each, index, full.includes(each)))}</div>`;
  });
  return blocks.length > 0 && blocks;
}

export function skips(providers: ProviderReport[]): Content {
  const folds = skipRows(providers).map(
    ({ reason, providers: names, ids }) => html`<details><summary>${reason}
      <span class="note">${ids.length} on ${names.join(', ')}</span></summary>
      <p><code>${ids.join(', ')}</code></p></details>`,
  );
  return (
    folds.length > 0 &&
    html`<p class="note">Cases that did not run, by reason.</p><div class="card folds">${folds}</div>`
  );
}
