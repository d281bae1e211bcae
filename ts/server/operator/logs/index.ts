export { Logs } from './logs.js';
