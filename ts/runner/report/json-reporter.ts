import type { Reporter, RunEvent } from '../events.js';
import { toSafeJson } from './to-safe-json.js';

/** Goes up when a field changes its meaning or goes away, and not for a new field or event. */
const FORMAT_VERSION = 1;

/** Writes each event as one line of JSON. */
export class JsonReporter implements Reporter {
  constructor(private readonly write: (text: string) => void) {}

  onEvent(event: RunEvent): void {
    const version = event.type === 'run:start' ? FORMAT_VERSION : undefined;
    this.write(`${toSafeJson(Object.assign({ type: event.type, version }, event))}\n`);
  }
}
