export { SmartFsDirectory } from './smart-fs-directory.js';
export { SmartFsFile } from './smart-fs-file.js';
export { SmartFsTransaction } from './smart-fs-transaction.js';
export { SmartFsActiveWatcher, SmartFsWatcher } from './smart-fs-watcher.js';
