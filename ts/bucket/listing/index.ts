export { findByGlob } from './find-by-glob.js';
export { checkPageSize, type IListCursorOptions, type IListCursorResult, ListCursor } from './list-cursor.js';
export { listAllObjects, listAllObjectsArray, listAllObjectsObservable } from './list-keys.js';
export { loadRxjs } from './load-rxjs.js';
