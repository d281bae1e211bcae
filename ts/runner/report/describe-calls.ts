import { describeMeasurement } from '../../../ts_tapbundle_protocol/index.js';
import type { TestOutcome } from '../events.js';

/** A benchmark's time a call, unless all it has is the cold call that proved it to work. */
export function describeCalls({
  measurement,
  callMs,
}: Pick<TestOutcome, 'measurement' | 'callMs'>): string | undefined {
  return measurement && callMs !== undefined ? describeMeasurement(measurement) : undefined;
}
