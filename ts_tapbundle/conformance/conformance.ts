import type { ConformanceOptions } from './options.js';
import { registerSuite } from './register-suite.js';
import type { OpenStore } from './subject.js';

/**
 * Registers the suite on `tap`, as tests named `NAME > GROUP.ID: RULE` and tagged `conformance` and with their group.
 * It writes only below a random prefix, and deletes what it wrote.
 */
export function conformance(name: string, open: OpenStore, options: ConformanceOptions = {}): void {
  if (typeof open !== 'function') {
    throw new TypeError("conformance(name, open) needs a function that opens the store: () => openStore('memory:').");
  }
  registerSuite({ name, open, lacks: [] }, options);
}
