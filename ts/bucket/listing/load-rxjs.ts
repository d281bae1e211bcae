import { createRequire } from 'node:module';

/**
 * rxjs takes longer to load than all of SmartBucket, and an Observable is returned without a promise, so it is
 * required on first use. In Node, `import 'rxjs'` leads to this same instance.
 */
export function loadRxjs(): typeof import('rxjs') {
  return createRequire(import.meta.url)('rxjs');
}
