export { runConformanceCommand } from './run-conformance-command.js';
