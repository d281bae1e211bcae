import { formatDuration } from '../../../text/index.js';
import { formatTime } from '../../html/index.js';
import type { ComparedEntry } from '../compare/comparison.js';

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** A setting, such as the threshold: `10%`, `2.5%`. */
export function formatPercent(fraction: number): string {
  return `${Number((fraction * 100).toPrecision(6))}%`;
}

/** A signed change. One that is not zero never reads as zero. */
function formatChange(fraction: number): string {
  if (Math.abs(fraction) > 1e4) return fraction < 0 ? 'under -1,000,000%' : 'over +1,000,000%';
  if (fraction === 0) return '0%';
  const size = Math.abs(fraction * 100);
  const digits = size >= 99.95 ? formatCount(Math.round(size)) : size >= 0.1 ? size.toFixed(1) : formatExact(size, 1);
  return `${fraction < 0 ? '-' : '+'}${digits}%`;
}

/** With every digit unless told otherwise, so that two exact values that differ never look alike. */
function formatExact(value: number, digits?: number): string {
  const [whole, fraction] = String(digits ? Number(value.toPrecision(digits)) : value).split('.');
  if (whole.includes('e')) return whole;
  return whole.replace(/\B(?=(?:\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

/** The unit is the user's text, and is not escaped here. One that repeats the metric's name is left out. */
export function formatValue(
  value: number,
  { kind, unit, metric }: Pick<ComparedEntry, 'kind' | 'unit' | 'metric'>,
): string {
  if (kind === 'metric') return `${formatExact(value)} ${unit === metric ? '' : unit}`.trimEnd();
  if (unit !== 'ms') return `${formatExact(value, 3)} ${unit}`.trimEnd();
  return value >= 60_000 ? formatDuration(value) : formatTime(value, 3);
}

export interface Figures {
  base: string;
  next: string;
  change: string;
  /** The interval, or for an exact metric the difference. Empty when there is neither. */
  spread: string;
}

export function figuresOf(entry: ComparedEntry): Figures {
  const { base, next, change, interval, kind, verdict } = entry;
  const difference = `exactly ${next < base ? '-' : '+'}${formatExact(Math.abs(next - base), 12)}`;
  const exactly = base === next ? '' : difference;
  return {
    base: formatValue(base, entry),
    next: formatValue(next, entry),
    change: change !== undefined ? formatChange(change) : base === next ? '0%' : base === 0 ? 'from 0' : '',
    spread:
      kind === 'metric' && verdict !== 'inconclusive' ? exactly : (interval?.map(formatChange).join(' to ') ?? ''),
  };
}
