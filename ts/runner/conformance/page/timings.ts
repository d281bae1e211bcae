import { type Content, distributionLegend, distributionPlot, html, logAxis } from '../../html/index.js';
import type { ProviderReport } from '../report.js';
import { columnsOf, isOverBudget, timingRows } from '../views.js';

/** A plot for each operation, all on one axis. */
export function latency(providers: ProviderReport[]): Content {
  const all = providers.flatMap(({ timings }) => timings);
  if (all.length === 0) return false;
  const axis = logAxis(all.flatMap(({ samples, p50, p95 }) => [...samples, p50, p95]));
  const plots = timingRows(providers).map(({ operation, cells }) => {
    const rows = cells.flatMap((timing, series) =>
      timing ? { ...timing, label: providers[series].name, series } : [],
    );
    return distributionPlot(operation, rows, axis);
  });
  return html`<p class="note">Calls were made one at a time. ${distributionLegend()}</p><div class="cards">${plots}</div>`;
}

export function timingTables(providers: ProviderReport[]): Content {
  const tables = providers
    .filter(({ timings }) => timings.length > 0)
    .map((provider) => {
      const columns = columnsOf(provider);
      const headings = columns.map(({ heading }) => html`<th scope="col" class="number">${heading}</th>`);
      const rows = provider.timings.map(
        (timing) => html`<tr${isOverBudget(timing) && html` class="failed"`}><th scope="row">${timing.operation}</th>
          ${columns.map(({ cell }) => html`<td class="number">${cell(timing) ?? '–'}</td>`)}</tr>`,
      );
      return html`<div class="card scroll${columns.length > 4 && ' wide'}"><table>
        <thead><tr><th scope="col">${provider.name}</th>${headings}</tr></thead><tbody>${rows}</tbody></table></div>`;
    });
  const note = 'Requests and bytes are for one call, on S3. The budget is the most requests that a call may make.';
  return tables.length > 0 && html`<p class="note">${note}</p><div class="figures">${tables}</div>`;
}
