export { decrypt, decryptIfEncrypted } from './decrypt.js';
export { encrypt, sealChunks } from './encrypt.js';
export { createHeader, openHeader } from './header.js';
export { Keyring } from './keyring.js';
export { CHUNK_BYTES, HEADER_BYTES, plainSize, storedSize } from './layout.js';
export { ENCRYPTED_METADATA, isEncrypted, looksEncrypted } from './recognise.js';
export { sharedSalt } from './shared-salt.js';
