export { authorise, authoriseBody, authoriseReplacing, refuseIfDenied } from '../access/index.js';
export { authenticate } from './authenticate.js';
export { authenticateForm } from './authenticate-form.js';
export type { ChunkSignatures } from './chunk-signatures.js';
export { type Identity, Keyring } from './keyring.js';
