export { assertUserKey, findFile } from './find-file.js';
export { generatedKey, idForChosenKey, idInKey, randomId } from './id.js';
export { hasGeneratedKey, IdIndex, type IdRecord } from './id-index.js';
export { addRecords, listFiles } from './list-files.js';
export { fileJson, labelOf, originalName, type StoredFile } from './stored-file.js';
