import type { Reporter } from '../events.js';
import { pickColors } from './colors.js';
import { TerminalReporter } from './terminal-reporter.js';

export interface ReporterChoices {
  quiet?: boolean;
  verbose?: boolean;
  color: boolean;
  json?: boolean;
  logfile?: boolean;
  /** Each is `NAME` or `NAME=FILE`. */
  reporter?: string[];
  web?: boolean;
  tsx?: boolean;
}

/** Makes the reporters for one run. */
export async function createReporters(
  choices: ReporterChoices,
  output: { write(text: string): void; isTerminal: boolean },
): Promise<Reporter[]> {
  return [
    new TerminalReporter({
      write: output.write,
      colors: pickColors(choices.color, output.isTerminal),
      level: choices.quiet ? 'quiet' : choices.verbose ? 'verbose' : 'normal',
      rerunFlags: [...(choices.web ? ['--web'] : []), ...(choices.tsx ? ['--tsx'] : [])],
    }),
  ];
}
