export type { FaultRule } from './fault-rule.js';
export { type DueFault, type Fault, Faults } from './faults.js';
export { type LoggedRequest, type RequestFilter, RequestLog, type RequestTotals } from './request-log.js';
export { ServerClock } from './server-clock.js';
export type { TextFilter } from './text-filter.js';
