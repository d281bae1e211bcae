export { describeMeasurement, timePerCall } from './describe-measurement.js';
export {
  HOST_KEY,
  type HostOptions,
  type PaceOrder,
  type PaceReady,
  type PaceReport,
  type PaceTimed,
  type TestHost,
  type TestKey,
} from './host.js';
export * from './public.js';
export { MAX_BLOCK_LENGTH } from './syntax.js';
