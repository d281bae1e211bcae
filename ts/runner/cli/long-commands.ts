// The commands that take seconds anyway. They are built into a file of their own, which an ordinary run never reads.
export { runConformanceCommand } from '../conformance/index.js';
export { runCompareCommand, runMeasured } from '../perf/index.js';
