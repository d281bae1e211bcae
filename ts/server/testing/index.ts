export { type FaultRule, Faults } from './faults.js';
export { type LoggedRequest, RequestLog } from './request-log.js';
export { ServerClock } from './server-clock.js';
