export { DiskBlobs } from './disk-blobs.js';
export { openDiskStore } from './open-disk-store.js';
