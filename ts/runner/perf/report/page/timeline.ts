import { formatDuration } from '../../../../text/index.js';
import { type Content, formatTime, html, type Markup, roundSteps } from '../../../html/index.js';
import type { RecordedFile, RunRecord } from '../../record/run-record.js';
import { counted } from '../figures.js';
import { placeOf } from '../labels.js';
import { at, axisLabels } from './drawing.js';

const NAMED_FILES = 15;
const LANES_HEIGHT = 192;
/** Recorded times are rounded, so a file can seem to start just before the last one ended. */
const SLACK_MS = 1;

/** Puts each file in the first lane that is free when it starts. */
function lanesOf(files: RecordedFile[]): RecordedFile[][] {
  const lanes: RecordedFile[][] = [];
  for (const file of files) {
    const free = lanes.find((lane) => endOf(lane[lane.length - 1]) <= file.startMs + SLACK_MS);
    if (free) free.push(file);
    else lanes.push([file]);
  }
  return lanes;
}

function endOf({ startMs, durationMs }: RecordedFile): number {
  return startMs + durationMs;
}

/** When each file ran. A long run gets all its files in lanes, and a row only for failed and slow ones. */
export function timeline(record: RunRecord): Content {
  const files = record.files.filter(({ status }) => status !== 'skipped').sort((a, b) => a.startMs - b.startMs);
  const total = files.reduce((most, file) => Math.max(most, endOf(file)), 0);
  if (total === 0) return false;
  const percent = (time: number): number => (100 * time) / total;
  const ticks = roundSteps(0, total, 6);
  const grid = ticks.map(
    (tick) => html`<line class="grid" x1="${at(percent(tick))}" x2="${at(percent(tick))}" y2="100%"/>`,
  );
  const bar = (file: RecordedFile, y: number, height: number, isPale = false): Markup =>
    html`<rect class="file-${file.status}${isPale && ' pale'}" x="${at(percent(file.startMs))}" y="${y}" width="${at(Math.max(0.15, percent(file.durationMs)))}" height="${height}"><title>${placeOf(file.path, file.runtime)}: ${formatDuration(file.durationMs)}, ${file.status}</title></rect>`;
  const row = (label: Content, height: number, bars: Content, time: number): Markup =>
    html`<div class="span"><div>${label}</div><div class="number note">${formatDuration(time)}</div>
      <svg aria-hidden="true" width="100%" height="${height}">${grid}${bars}</svg></div>`;

  const failedFirst = (a: RecordedFile, b: RecordedFile): number => +(b.status === 'failed') - +(a.status === 'failed');
  const chosen = new Set(
    files.toSorted((a, b) => failedFirst(a, b) || b.durationMs - a.durationMs).slice(0, NAMED_FILES),
  );
  const rows = files
    .filter((file) => chosen.has(file))
    .map((file) => {
      const label = html`${placeOf(file.path, file.runtime)}${file.status === 'failed' && html` <span class="toned bad">✗ failed</span>`}`;
      return row(label, 24, bar(file, 6, 12), file.durationMs);
    });
  const lanes = lanesOf(files);
  const pitch = Math.min(16, LANES_HEIGHT / lanes.length);
  const isCut = files.length > chosen.size;
  const overview =
    isCut &&
    row(
      html`<b>All ${counted(files.length, 'file')}</b>`,
      pitch * lanes.length + 12,
      lanes.map((lane, index) => lane.map((file, turn) => bar(file, 6 + index * pitch, pitch * 0.8, turn % 2 === 1))),
      total,
    );
  const labels = ticks.map((tick): [number, string] => [percent(tick), tick === 0 ? '0' : formatTime(tick, 3)]);
  return html`<p class="note">When each file of the new run started and ended, ${lanes.length === 1 ? 'one at a time' : `at most ${lanes.length} at once`}.
    ${isCut && `The ${NAMED_FILES} that failed or took longest have a row of their own.`}</p>
    <div class="card timeline">${overview}${rows}<div class="span"><div></div><div></div>${axisLabels(labels)}</div></div>`;
}
