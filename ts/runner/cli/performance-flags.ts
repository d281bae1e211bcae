import { UsageError } from '../usage-error.js';

export interface PerformanceFlags {
  save?: string;
  baseline?: string;
  against?: string;
  baseSetup?: string;
  baseInstall?: string;
  sameTests?: boolean;
  /** In percent. */
  threshold?: number;
  markdown?: string;
  html?: string;
  history?: string;
}

const MEASURING = ['save', 'baseline', 'against'];
const COMPARING = ['baseline', 'against'];

/** Each flag does nothing without one of its list. */
const NEEDS: Record<string, string[]> = {
  baseSetup: ['against'],
  baseInstall: ['against'],
  sameTests: ['against'],
  threshold: COMPARING,
  markdown: COMPARING,
  html: COMPARING,
  history: COMPARING,
};

const SPOILERS: Record<string, string> = {
  watch: 'it reruns only some files, and never comes to a verdict',
  coverage: 'counting what runs slows the code down',
  inspectBrk: 'a debugger stops the code while the clock runs',
};

const dashed = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export function isMeasured({ save, baseline, against }: PerformanceFlags): boolean {
  return (save ?? baseline ?? against) !== undefined;
}

/** Throws for flags of one command line that make no sense together, or alone. */
export function refuseMismatches(given: object): void {
  const present = Object.entries(given).flatMap(([key, value]) => (value === false ? [] : [key]));
  const measuring = MEASURING.find((key) => present.includes(key));
  if (COMPARING.every((key) => present.includes(key)))
    throw new UsageError('--baseline and --against each name what to compare with. Give one of them.');
  for (const key of present) {
    if (measuring && SPOILERS[key])
      throw new UsageError(`${dashed(key)} cannot go with --${measuring}: ${SPOILERS[key]}. Run them separately.`);
    if (NEEDS[key]?.every((needed) => !present.includes(needed)))
      throw new UsageError(`${dashed(key)} is for a comparison. Add ${NEEDS[key].map(dashed).join(' or ')}.`);
  }
}
