const withStatus = (cases, status) => cases.filter((each) => each.status === status);
const listed = (ids) => ids.map((id) => `\`${id}\``).join(', ');

function cell(cases) {
  const [passed, failed] = ['passed', 'failed'].map((status) => withStatus(cases, status).length);
  if (failed > 0) return `✗ ${passed}, **${failed} failed**`;
  return passed > 0 ? `✓ ${passed}` : '–';
}

function withSkips(cases) {
  const skipped = withStatus(cases, 'skipped').length;
  return skipped > 0 && skipped < cases.length ? `${cell(cases)}, ${skipped} skipped` : cell(cases);
}

/** Markdown: a row for each group and a column for each provider, then what each one failed. */
export function formatMatrix(all) {
  const providers = all.map((each) => ({ ...each, cases: each.cases.filter(({ group }) => group !== 'setup') }));
  const groups = new Set(providers.flatMap(({ cases }) => cases.map(({ group }) => group)));
  const rows = [
    ['Cases passed', ...providers.map(({ name }) => name)],
    ['---', ...providers.map(() => '---')],
    ...[...groups].map((group) => [
      `\`${group}\``,
      ...providers.map(({ cases }) => withSkips(cases.filter((each) => each.group === group))),
    ]),
    ['total', ...providers.map(({ cases }) => withSkips(cases))],
  ];
  const notes = providers.flatMap(({ name, cases, crashes = [] }) => {
    const failed = withStatus(cases, 'failed').map(({ id }) => id);
    return [
      ...(crashes.length > 0 ? [`${name} stopped answering during ${listed(crashes)}, and was started again.`] : []),
      ...(failed.length > 0
        ? [`<details><summary>What ${name} fails</summary>\n\n${listed(failed)}\n\n</details>`]
        : []),
    ];
  });
  return [rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n'), ...notes].join('\n\n');
}
