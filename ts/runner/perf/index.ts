export { Gate } from './gate.js';
export { buildRecord, describeWorkTree } from './record/index.js';
export { runCompareCommand } from './run-compare-command.js';
export { runMeasured } from './run-measured.js';
