import { html, type Markup, toned } from '../../html/index.js';
import type { CaseReport, ProviderReport, Tally } from '../report.js';
import { groupBy, groupRows, shortfalls, tally, total, verdict } from '../views.js';
import { findingAnchor, TONES } from './status.js';

function head(corner: string, providers: ProviderReport[]): Markup {
  const names = providers.map(({ name }) => html`<th scope="col">${name}</th>`);
  return html`<thead><tr><th scope="col">${corner}</th>${names}</tr></thead>`;
}

function tallyCell(counts: Tally): Markup {
  const status = verdict(counts);
  const notes = shortfalls(counts).map(({ text }) => html` <small>${text}</small>`);
  return html`<td class="${status}">${toned(TONES[status], `${counts.passed}/${total(counts)}`)}${notes}</td>`;
}

/** A row for each group and a column for each provider. */
export function groupMatrix(providers: ProviderReport[]): Markup {
  const rows = groupRows(providers).map(
    ({ group, cells }) =>
      html`<tr><th scope="row"><a href="#cases-${group}">${group}</a></th>${cells.map(tallyCell)}</tr>`,
  );
  return html`<p class="note">Cases passed in each group. A skip or a known difference never counts as a pass.</p>
    <div class="card scroll"><table class="matrix">${head('Group', providers)}<tbody>${rows}</tbody>
    <tfoot><tr><th scope="row">total</th>${providers.map(({ counts }) => tallyCell(counts))}</tr></tfoot></table></div>`;
}

function caseCell(each: CaseReport | undefined, provider: number): Markup {
  if (!each) return html`<td></td>`;
  const { id, status, reason } = each;
  const word = toned(TONES[status], status);
  if (status === 'passed') return html`<td>${word}</td>`;
  if (status === 'skipped') return html`<td title="${reason}">${word}</td>`;
  return html`<td class="${status}"><a href="#${findingAnchor(provider, id)}">${word}</a></td>`;
}

/** A folded table for each group, with a row for each case. A failure links to its findings. */
export function caseMatrix(providers: ProviderReport[]): Markup {
  const byId = providers.map(({ cases }) => new Map(cases.map((each) => [each.id, each])));
  const groups = [
    ...groupBy(
      providers.flatMap(({ cases }) => cases),
      ({ group }) => group,
    ),
  ].map(([group, cases]) => {
    const rows = [...groupBy(cases, ({ id }) => id)].map(
      ([id, [{ rule }]]) => html`<tr><th scope="row"><code>${id}</code><div class="note">${rule}</div></th>
        ${byId.map((own, provider) => caseCell(own.get(id), provider))}</tr>`,
    );
    const notes = shortfalls(tally(cases)).map(({ status, text }) => html` ${toned(TONES[status], text)}`);
    return html`<details><summary><b>${group}</b> <span class="note">${rows.length} case${rows.length > 1 && 's'}</span>${notes}</summary>
      <div class="scroll"><table class="cases" id="cases-${group}">${head('Case', providers)}<tbody>${rows}</tbody></table></div></details>`;
  });
  return html`<p class="note">Open a group to see each rule on each provider.</p><div class="card folds">${groups}</div>`;
}
