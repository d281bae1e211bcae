export const STYLE = `
svg { overflow: visible; }
header + .cards { margin-top: 18px; }
.verdict .toned { white-space: normal; }
.caution { border-color: var(--warn); background: var(--warn-wash); font-size: 14px; }
.caution ul { margin: 4px 0 0; padding-left: 18px; color: var(--quiet); font-size: 13px; }
.side { padding: 12px 16px; }
.side h3, .side p { margin: 0; }
.side h3::before { content: ""; display: inline-block; width: 10px; height: 10px; margin-right: 8px; border-radius: 3px; background: var(--s5); }
.side.new h3::before { background: var(--s0); }
.side h3 .toned { margin-left: 6px; font-size: 14px; }
.side p.note { margin-top: 4px; font-size: 13px; }
.name { font-weight: 550; }
.place, .why { display: block; color: var(--quiet); font-size: 12.5px; font-weight: 400; }
.why { color: var(--warn); }
.rest { margin-top: 10px; }
.rest > summary { width: fit-content; margin-bottom: 10px; color: var(--link); font-size: 14px; }
.axis { display: block; }
.axis text { fill: var(--quiet); font-size: 11px; font-weight: 400; }
.change { display: grid; grid-template-columns: minmax(0, 1fr) 150px 136px 34%; gap: 0 16px; align-items: center; padding: 7px 16px; font-size: 14px; font-variant-numeric: tabular-nums; }
.change + .change { border-top: 1px solid var(--line); }
.change.head { color: var(--quiet); font-size: 13px; font-weight: 700; }
.drawn { padding: 0 6px; }
.drawn > svg { display: block; }
.band { fill: var(--wash); }
.edge { stroke: var(--quiet); stroke-dasharray: 2 3; opacity: 0.6; }
.zero { stroke: var(--quiet); opacity: 0.45; }
.interval { fill: none; stroke: currentColor; stroke-width: 2; }
.interval circle { fill: currentColor; stroke: var(--card); stroke-width: 1; }
.entries th:first-child { padding-left: 16px; }
.entries td { width: 12%; }
.entries th, .entries td { vertical-align: middle; }
.entries .bars { width: 30%; }
.plot figcaption { display: flex; justify-content: space-between; gap: 0 12px; font-size: 14px; font-weight: 400; }
.plot figcaption > :first-child { flex: 1 1 40%; }
.plot figcaption .note { white-space: normal; text-align: right; }
.course { stroke: var(--s0); stroke-width: 1.5; }
.spread { stroke: var(--s0); stroke-width: 4; opacity: 0.28; }
.run { fill: var(--s0); stroke: transparent; stroke-width: 10; }
.current { fill: var(--card); stroke: var(--s0); stroke-width: 2.2; }
.move { stroke: var(--warn); stroke-width: 1.3; stroke-dasharray: 4 3; }
.names { align-self: start; padding: 12px 16px 6px; font-size: 14px; }
.names h3 { margin: 0 0 8px; }
.names ul { margin: 0; padding: 0; }
.names li { display: flex; justify-content: space-between; gap: 12px; padding: 6px 0; border-top: 1px solid var(--line); }
.names li > .note { white-space: nowrap; font-size: 13px; }
.timeline { padding: 10px 16px; font-size: 13px; }
.span { display: grid; grid-template-columns: minmax(0, 1fr) 56px 62%; gap: 0 12px; align-items: center; }
.span .note { font-size: 13px; }
.file-passed { fill: var(--s0); } .file-failed { fill: var(--bad); } .file-passed.pale { opacity: 0.6; }
@media (max-width: 820px) {
  .change { grid-template-columns: minmax(0, 1fr) auto; gap: 4px 12px; padding: 10px 14px; }
  .change > :first-child, .drawn, .span > svg { grid-column: 1 / -1; }
  .change.head > :not(.drawn) { display: none; }
  .span { grid-template-columns: minmax(0, 1fr) auto; }
}
@media (max-width: 600px) {
  .entries, .entries tbody { display: block; }
  .entries thead { display: none; }
  .entries tr { display: flex; flex-wrap: wrap; align-items: baseline; gap: 2px 14px; padding: 10px 14px; }
  .entries tr + tr { border-top: 1px solid var(--line); }
  .entries td, .entries th:first-child { width: auto; padding: 0; border: 0; text-align: left; white-space: normal; }
  .entries th:first-child, .entries .bars { width: 100%; }
  .entries td .place { display: inline; margin-left: 6px; }
  .entries [data-label]::before { content: attr(data-label) " "; color: var(--quiet); }
}
`;
