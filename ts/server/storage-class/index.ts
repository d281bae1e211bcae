export { DAY, midnightAfter } from './midnight-after.js';
export { canTransition, STORAGE_CLASSES, type StorageClass } from './storage-classes.js';
