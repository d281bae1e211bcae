export { authorise, refuseIfDenied } from './authorise.js';
export { authoriseBody } from './authorise-body.js';
export { authoriseReplacing } from './authorise-replacing.js';
export { listedOwner } from './grants.js';
