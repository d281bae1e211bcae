export { corsHeaders, preflight } from './cross-origin.js';
