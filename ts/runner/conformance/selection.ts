import { closestName } from '../../text/index.js';
import type { TestOutcome } from '../events.js';
import type { ConformanceOptions } from './parse-options.js';
import { readTestName } from './test-name.js';

/** The pattern of test names to run. The `setup` group always runs, since it opens the store and cleans up. */
export function selectionPattern({ only, grep, timings }: ConformanceOptions): string | undefined {
  const chosen = only ? ` > (?:${only.join('|').replaceAll('.', '\\.')})[.:]` : grep;
  if (chosen === undefined && timings) return undefined;
  return `${timings ? '' : '(?<![^])(?![^]* > timing\\.)[^]*?'}(?: > setup\\.|${chosen ?? ''})`;
}

export function describeSelection({ only, grep }: ConformanceOptions): string | undefined {
  if (only) return `--only ${only.join()}`;
  return grep === undefined ? undefined : `--grep ${grep}`;
}

/** A filter with a typo must not look like a pass. */
export function selectionProblems(options: ConformanceOptions, tests: TestOutcome[]): string[] {
  const selection = describeSelection(options);
  if (selection === undefined || tests.length === 0) return [];
  const all = tests.map(({ name, filtered }) => ({ ...readTestName(name), filtered }));
  const names = [...new Set(all.flatMap(({ group, id }) => [group, id]))];
  const unknown = (options.only ?? [])
    // A group that does not apply to a target is one test, GROUP.all.
    .filter((name) => !names.includes(name) && !names.includes(name.replace(/\..*/, '.all')))
    .map((name) => {
      const closest = closestName(name, names);
      return `--only ${name} names no group or case.${closest ? ` Did you mean ${closest}?` : ''}`;
    });
  const wantsSetup = options.only?.some((name) => name.startsWith('setup'));
  if (unknown.length > 0 || wantsSetup || all.some(({ group, filtered }) => group !== 'setup' && !filtered))
    return unknown;
  return [`No case ran with ${selection}${options.timings ? '' : ' and --no-timings'}.`];
}
