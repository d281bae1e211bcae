import { formatSize } from '../../text/index.js';

export interface Task {
  label: string;
  message: string;
  unit: 'bytes' | 'files';
  current: number;
  total?: number;
  started: number;
  /** The last few seconds, oldest first. The rate comes from these, so a resumed transfer's head start is not in it. */
  samples: { at: number; done: number }[];
}

const BAR_WIDTH = 20;
const LABEL_WIDTH = { least: 12, most: 40 };

/** One line of at most `width` columns. A narrow terminal loses the bar first, then the rate, amount and time left. */
export function drawTask({ unit, current, total, samples }: Task, label: string, width: number): string {
  const amount = (count: number): string => (unit === 'bytes' ? formatSize(Math.round(count)) : `${Math.round(count)}`);
  const [first, last] = [samples[0], samples[samples.length - 1]];
  const rate = samples.length > 1 ? Math.max(0, ((last.done - first.done) * 1000) / (last.at - first.at || 1)) : 0;
  const share = total ? Math.min(1, current / total) : 0;
  const filled = Math.floor(share * BAR_WIDTH);
  const done = `${amount(current)}${total ? `/${amount(total)}` : ''}${unit === 'files' ? ' files' : ''}`;
  const left = total && rate > 0 ? `${clock(Math.max(0, total - current) / rate)} left` : '';
  const fields = [
    { rank: 5, text: total ? '█'.repeat(filled) + '░'.repeat(BAR_WIDTH - filled) : '' },
    { rank: 1, text: total ? `${Math.floor(share * 100)}%`.padStart(4) : '' },
    { rank: total ? 3 : 1, text: done.padStart(total ? 17 : 8) },
    { rank: 4, text: (samples.length > 1 ? `${amount(rate)}/s` : '').padStart(10) },
    { rank: 2, text: total ? left.padStart(10) : '' },
  ].filter(({ text }) => text);
  for (let rank = 5; rank > 0; rank--) {
    const tail = fields.flatMap((field) => (field.rank <= rank ? ` ${field.text}` : [])).join('');
    const room = Math.min(width - tail.length, LABEL_WIDTH.most);
    if (room >= (rank > 1 ? LABEL_WIDTH.least : 1)) return (toWidth(label, room) + tail).trimEnd();
  }
  return toWidth(label, width).trimEnd();
}

/** Pads the text to `width` columns, or drops its start: the end of a path is what tells files apart. */
export function toWidth(text: string, width: number): string {
  if (width < 1) return '';
  const characters = [...text];
  let used = characters.reduce((sum, character) => sum + columnsOf(character), 0);
  if (used <= width) return text + ' '.repeat(width - used);
  let from = 0;
  while (used > width - 1) used -= columnsOf(characters[from++]);
  return `…${characters.slice(from).join('')}${' '.repeat(width - 1 - used)}`;
}

/** Errs on the wide side, since a line that wraps would be left behind on the screen. */
function columnsOf(character: string): number {
  if (character < '\u0300') return 1;
  if (/[\u0300-\u036f]/.test(character)) return 0;
  return character < '\u1100' || /[\u1e00-\u22ff]/.test(character) ? 1 : 2;
}

function clock(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole >= 100 * 3600) return '>99h';
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (count: number): string => String(count).padStart(2, '0');
  return hours > 0 ? `${hours}h${two(minutes)}` : `${minutes}:${two(whole % 60)}`;
}
