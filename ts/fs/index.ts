// For the other folders. Only what is in public.ts is published.
export { chunkSize } from './chunk-size.js';
export { contentBytes } from './content-bytes.js';
export { entryFilter } from './entry-filter.js';
export { foldName } from './fold-name.js';
export { isBelow, memoryPath } from './memory/memory-path.js';
export * from './public.js';
export { WatchListener, warnOfWatchFailure } from './watch-listener.js';
