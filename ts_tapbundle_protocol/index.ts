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
export {
  type Directive,
  type ErrorInfo,
  type ErrorReport,
  type Measurement,
  type Metric,
  type Plan,
  PROTOCOL_VERSION,
  type Pragma,
  type ProtocolMessage,
  type Snapshot,
  type TestEvent,
  type TestMetadata,
  type TestResult,
} from './messages.js';
export { ProtocolEmitter } from './protocol-emitter.js';
export { ProtocolParser } from './protocol-parser.js';
export { MAX_BLOCK_LENGTH } from './syntax.js';
