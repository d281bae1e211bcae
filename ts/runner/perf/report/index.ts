import { printable } from '../../../text/index.js';
import { html, renderPage } from '../../html/index.js';
import type { Colors } from '../../report/colors.js';
import type { Comparison } from '../compare/comparison.js';
import type { RunRecord } from '../record/run-record.js';

function lines({ entries }: Comparison): string {
  return entries.map(({ verdict, test, base, next }) => `${verdict} ${printable(test)}: ${base} → ${next}\n`).join('');
}

export function formatTerminal(comparison: Comparison, _style: { colors: Colors; columns?: number }): string {
  return lines(comparison);
}

export function formatMarkdown(comparison: Comparison): string {
  return lines(comparison).replace(/^/gm, '    ');
}

export function formatPage(comparison: Comparison, _history: RunRecord[] = []): string {
  return renderPage({ title: 'Performance', body: html`<pre>${lines(comparison)}</pre>` });
}
