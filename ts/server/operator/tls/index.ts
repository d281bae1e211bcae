export { type Certificate, readCertificate } from './read-certificate.js';
export { createRedirectServer } from './redirect-server.js';
export { createSecureServer } from './secure-server.js';
export { selfSignedCertificate } from './self-signed-certificate.js';
