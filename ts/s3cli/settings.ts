export { configError } from './config/index.js';
