export { type CopyFlags, copyFiles } from './copy-files.js';
export { deleteKeys } from './delete-keys.js';
export { deleteVersion } from './delete-version.js';
export { type Expansion, expandReference, findFiles, type Match, WIDTH } from './expand-reference.js';
export { assertUserKey } from './find-file.js';
export { idForChosenKey, idInKey } from './id.js';
export { IdIndex } from './id-index.js';
export { type IdRecord, RESERVED_PREFIX } from './id-record.js';
export { isEncryptedObject } from './is-encrypted-object.js';
export { listFiles } from './list-files.js';
export { type RmOptions, removeFiles } from './remove-files.js';
export { type LsOptions, showFiles } from './show-files.js';
export { showInfo } from './show-info.js';
export {
  type FileJson,
  fileJson,
  infoOf,
  labelOf,
  originalName,
  type StoredFile,
} from './stored-file.js';
