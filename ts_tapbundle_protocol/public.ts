// What `tstest-kit/tapbundle_protocol` offers. The contract between our runner and a test file stays private.
export type {
  Directive,
  ErrorInfo,
  ErrorReport,
  Measurement,
  Metric,
  Plan,
  Pragma,
  ProtocolMessage,
  Snapshot,
  TestEvent,
  TestMetadata,
  TestResult,
} from './messages.js';
export { ProtocolEmitter } from './protocol-emitter.js';
export { ProtocolParser } from './protocol-parser.js';
