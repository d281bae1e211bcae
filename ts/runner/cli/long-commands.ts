// The commands that are rare, or take seconds anyway. They are built into a file that an ordinary run never reads.
export { runConformanceCommand } from '../conformance/index.js';
export { runInitCommand } from '../init/index.js';
export { runCompareCommand, runMeasured } from '../perf/index.js';
