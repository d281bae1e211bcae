export { authorise, type Resource } from './authorise.js';
