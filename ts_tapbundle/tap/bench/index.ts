export { type Benchmark, type BenchOptions, checkBenchOptions, type RegisterBench } from './bench-options.js';
export { runBench } from './run-bench.js';
