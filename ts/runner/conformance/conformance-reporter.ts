import { printable } from '../../text/index.js';
import type { Reporter, RunEvent } from '../events.js';
import { formatReport } from './format-report.js';
import type { Style } from './layout.js';
import { toCaseResult } from './results.js';

const CLEAR_LINE = '\r\x1b[K';

/** Writes the report when the run ends. Until then a terminal's stderr shows one line of progress. */
export function conformanceReporter(targets: string[], style: Style, write: (text: string) => void): Reporter {
  const { stderr } = process;
  const live = stderr.isTTY && process.env.TERM !== 'dumb';
  const clear = live ? CLEAR_LINE : '';
  let finished = 0;
  return {
    onEvent(event: RunEvent): void {
      if (event.type === 'test:end' && live) {
        const { provider, id } = toCaseResult(event.test);
        stderr.write(clear + printable(`${++finished} done: ${provider} ${id}`).slice(0, style.width - 1));
      } else if (event.type === 'output') {
        stderr.write(clear + printable(event.text, '\n\t'));
      } else if (event.type === 'warning') {
        stderr.write(`${clear}${printable(event.message, '\n')}\n`);
      } else if (event.type === 'run:end') {
        stderr.write(clear);
        write(formatReport(event.outcome, targets, style));
      }
    },
  };
}
