import type { Reporter, RunOutcome } from '../events.js';

async function end(reporters: Reporter[], result: RunOutcome): Promise<void> {
  let outcome = result;
  const errors: unknown[] = [];
  for (const reporter of reporters) {
    try {
      await reporter.onEvent({ type: 'run:end', outcome });
    } catch (error) {
      errors.push(error);
      const { message = String(error), stack } = Object(error) as Partial<Error>;
      outcome = {
        ...outcome,
        ok: false,
        counts: { ...outcome.counts, failed: outcome.counts.failed + 1 },
        failures: [...outcome.failures, { message: `A reporter failed on run:end: ${message}`, stack }],
      };
    }
  }
  if (errors.length > 0) throw errors[0];
}

/** Lets each reporter finish before the next hears of the run's end, so that later ones tell of an earlier one's failure. */
export function endInOrder(reporters: Reporter[]): Reporter[] {
  if (reporters.length === 1) return reporters;
  return [
    ...reporters.map(
      (reporter): Reporter => ({
        onEvent: (event) => (event.type === 'run:end' ? undefined : reporter.onEvent(event)),
      }),
    ),
    { onEvent: (event) => (event.type === 'run:end' ? end(reporters, event.outcome) : undefined) },
  ];
}
