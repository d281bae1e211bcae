export { watchTests } from './watch-tests.js';
