export const STYLE = `
.providers { display: grid; gap: 14px; margin-top: 20px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 190px), 1fr)); }
.provider { display: flex; flex-direction: column; padding: 14px 16px; }
.provider h3, .provider p { margin: 0; }
.provider .note { font-size: 13px; }
.provider .score { margin-top: auto; padding: 8px 0 4px; color: var(--quiet); }
.score b { color: var(--ink); font-size: 26px; }
.provider .notes { display: flex; flex-wrap: wrap; gap: 0 12px; margin-top: 8px; font-size: 13px; }
.shares { border-radius: 3px; }
rect.passed { fill: var(--good); } rect.failed { fill: var(--bad); } rect.known { fill: var(--warn); } rect.skipped { fill: var(--line); }
td.failed, tr.failed { background: var(--bad-wash); } td.known { background: var(--warn-wash); }
.matrix small { margin-left: 6px; color: var(--quiet); font-size: 12px; font-weight: 400; white-space: nowrap; }
.matrix th:first-child { position: sticky; left: 0; width: 16%; background: var(--card); }
.cases th:first-child { min-width: 200px; } .cases td { width: 1%; }
.cases thead th { white-space: nowrap; }
.cases a .toned { text-decoration: underline; }
dl { display: grid; grid-template-columns: 68px minmax(0, 1fr); gap: 4px 8px; margin: 0; padding: 0 14px 14px 28px; }
dl, .cases { scroll-margin-top: 72px; }
dt { padding-top: 4px; color: var(--quiet); font-size: 13px; }
dd { margin: 0; }
dd pre { min-height: 27px; padding: 4px 10px; border-radius: 6px; }
pre.expected { background: var(--good-wash); } pre.actual, pre.error { background: var(--bad-wash); }
pre.rerun { background: var(--wash); user-select: all; }
.figures { display: grid; gap: 14px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 480px), 1fr)); }
.figures .wide { grid-column: 1 / -1; }
.figures th:first-child { white-space: nowrap; }
.figures thead th:first-child { color: var(--ink); font-size: 15px; }
@media (min-width: 900px) { .matrix { table-layout: fixed; } }
@media (max-width: 600px) {
  .matrix small { display: block; margin: 0; }
  .folds summary .toned + .note { display: block; }
  dl { grid-template-columns: minmax(0, 1fr); gap: 0; padding-left: 14px; }
}
`;
