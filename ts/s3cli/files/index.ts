export { type Expansion, expandReference, findFiles, type Match } from './expand-reference.js';
export { assertUserKey, findByKey, findFile } from './find-file.js';
export { generatedKey, idForChosenKey, idInKey, randomId } from './id.js';
export { IdIndex } from './id-index.js';
export { hasGeneratedKey, type IdRecord, RESERVED_PREFIX } from './id-record.js';
export { addRecords, listFiles } from './list-files.js';
export { describeFile, type FileJson, fileJson, labelOf, originalName, type StoredFile } from './stored-file.js';
