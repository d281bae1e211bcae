import { formatSize } from '../../../text/index.js';
import type { RuntimeName } from '../../events.js';
import type { Comparison, EntryName } from '../compare/comparison.js';
import type { RecordedMachine, RunRecord } from '../record/run-record.js';
import { counted, formatPercent } from './figures.js';

const LONGEST_LABEL = 300;

/** Cuts from the middle, since generated names tend to differ at their ends. */
export function shorten(text: string, longest = LONGEST_LABEL): string {
  if (text.length <= longest) return text;
  const half = Math.floor(longest / 2) - 1;
  return `${text.slice(0, half).replace(/[\ud800-\udbff]$/, '')}…${text.slice(-half).replace(/^[\udc00-\udfff]/, '')}`;
}

export function nameOf({ test, metric }: Pick<EntryName, 'test' | 'metric'>): string {
  return shorten(metric === undefined ? test : `${test} › ${metric}`);
}

export function placeOf(file: string, runtime: RuntimeName): string {
  return shorten(file) + (runtime === 'node' ? '' : ` (${runtime})`);
}

export function dateOf({ startedAt }: RunRecord): string {
  const date = new Date(startedAt);
  return Number.isNaN(date.getTime()) ? shorten(startedAt) : `${date.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

/** The commit, or else the time. */
export function versionOf(record: RunRecord): string {
  if (!record.commit) return dateOf(record);
  const { hash, branch, dirty } = record.commit;
  return hash.slice(0, 7) + (branch ? ` on ${shorten(branch, 80)}` : '') + (dirty ? ' with changes' : '');
}

export function machineOf({ cpu, cores, memoryBytes, platform, arch, node }: RecordedMachine): string {
  const memory = formatSize(memoryBytes).replace('.0 ', ' ');
  return shorten(`${cpu}, ${counted(cores, 'core')}, ${memory}, ${platform} ${arch}, Node ${node}`);
}

export function methodOf({ paired, threshold, confidence }: Comparison): string {
  const how = paired ? 'Measured in turns' : 'Measured in separate runs';
  return `${how} · threshold ${formatPercent(threshold)} · ${formatPercent(confidence)} confidence`;
}
