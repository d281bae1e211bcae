export { formatTerminal } from './format-terminal.js';
