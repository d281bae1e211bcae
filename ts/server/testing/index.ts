export type { FaultRule } from './fault-rule.js';
export { type DueFault, Faults } from './faults.js';
export { importLegacyFolder } from './legacy/index.js';
export { type LoggedRequest, type RequestFilter, RequestLog, type RequestTotals } from './request-log.js';
export { reset, restore, type Snapshot, snapshot } from './rewind.js';
export { type BucketSeed, type Seed, type SeedObject, type SeedResult, seed } from './seed.js';
export { ServerClock } from './server-clock.js';
