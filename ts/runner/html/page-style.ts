/** What every report page shares: colours for light and dark, type, cards, tables, tones, folds and plots. */
export const PAGE_STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --ink: #1b2130; --quiet: #5b6476; --line: #dfe3ea; --wash: #f1f3f7; --link: #1d56c4;
  --good: #14703c; --good-wash: #e9f6ee; --bad: #b3202c; --bad-wash: #fdeeee; --warn: #855500; --warn-wash: #fdf4dd;
  --s0: #3b76d9; --s1: #d9822b; --s2: #17998a; --s3: #9560d1; --s4: #cf5590; --s5: #7b8794;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f131a; --card: #171c26; --ink: #e4e8f0; --quiet: #9aa4b6; --line: #2b3342; --wash: #1f2632; --link: #8ab4ff;
    --good: #62d08f; --good-wash: #14291f; --bad: #ff8f94; --bad-wash: #341b20; --warn: #e9bd5c; --warn-wash: #2e2613;
    --s0: #6ea0f5; --s1: #eda55a; --s2: #45c4b4; --s3: #b78ef0; --s4: #ec86b8; --s5: #9aa7b5;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, "Segoe UI", Roboto, sans-serif; }
main { max-width: 1120px; margin: 0 auto; padding: 40px clamp(14px, 4vw, 32px) 64px; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 28px; line-height: 1.2; letter-spacing: -0.02em; }
h2 { margin: 44px 0 4px; font-size: 20px; letter-spacing: -0.01em; }
h3 { margin: 24px 0 8px; font-size: 16px; }
p { margin: 4px 0 12px; }
a { color: var(--link); text-decoration: none; }
a:hover { text-decoration: underline; }
nav { display: flex; flex-wrap: wrap; gap: 4px 20px; margin: 16px 0 0; }
code, pre { font: 13px/1.5 var(--mono); }
pre { margin: 0; white-space: pre-wrap; }
summary { cursor: pointer; }
.note { color: var(--quiet); font-size: 14px; }
.card { margin: 0; background: var(--card); border: 1px solid var(--line); border-radius: 10px; }
.cards { display: grid; gap: 14px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 420px), 1fr)); }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; overflow-wrap: break-word; }
th, td { padding: 7px 14px; text-align: left; vertical-align: baseline; border-top: 1px solid var(--line); }
thead th { border-top: 0; color: var(--quiet); font-size: 13px; }
tbody th { font-weight: 500; }
tfoot th, tfoot td { font-weight: 650; border-top-width: 2px; }
.number { text-align: right; white-space: nowrap; }
.toned { white-space: nowrap; }
.good { color: var(--good); } .bad { color: var(--bad); } .warn { color: var(--warn); } .quiet { color: var(--quiet); }
.plot { padding: 12px 16px; break-inside: avoid; }
.plot figcaption { font-weight: 650; }
.plot svg { display: block; overflow: visible; }
.plot > svg { width: calc(100% - 24px); margin: 0 auto; }
.plot text { fill: var(--quiet); font-size: 10.5px; }
.plot-label { display: flex; flex-wrap: wrap; gap: 0 10px; margin: 10px 0 2px; font-size: 13px; }
.plot-label b { font-weight: 600; }
.plot-label span { color: var(--quiet); white-space: nowrap; font-variant-numeric: tabular-nums; }
.grid { stroke: var(--line); }
.mark { fill: var(--ink); stroke: var(--ink); stroke-width: 1.2; }
circle.mark { stroke: none; }
.hollow { fill: var(--card); }
.key { overflow: visible; }
.series-0 { fill: var(--s0); } .series-1 { fill: var(--s1); } .series-2 { fill: var(--s2); }
.series-3 { fill: var(--s3); } .series-4 { fill: var(--s4); } .series-5 { fill: var(--s5); }
.verdict { display: flex; flex-wrap: wrap; align-items: baseline; gap: 6px 12px; margin: 10px 0 6px; font-size: 17px; }
.verdict .toned { padding: 1px 12px; border-radius: 99px; font-weight: 650; }
.verdict .good { background: var(--good-wash); } .verdict .bad { background: var(--bad-wash); }
.problem { margin: 12px 0; padding: 12px 16px; border-left: 4px solid var(--bad); border-radius: 6px; background: var(--bad-wash); }
.folds { overflow: hidden; }
.folds details + details, .more > details { border-top: 1px solid var(--line); }
.folds summary { padding: 8px 14px; }
.folds summary:hover { background: var(--wash); }
.folds summary:focus-visible { outline-offset: -2px; }
.folds summary::marker { color: var(--quiet); font-size: 12px; }
.folds summary .toned { white-space: normal; font-size: 14px; }
.folds summary code { font-weight: 650; }
.folds summary > * { margin-right: 6px; }
.folds .more > summary { color: var(--link); }
.folds p { margin: 0 14px 12px 28px; }
h3 .note { margin-left: 6px; font-weight: 400; }
.verdict .warn { background: var(--warn-wash); }
@media (max-width: 600px) { main { padding-top: 24px; } th, td { padding: 6px 8px; } }
`;
