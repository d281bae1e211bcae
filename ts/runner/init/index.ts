export { runInitCommand } from './run-init-command.js';
