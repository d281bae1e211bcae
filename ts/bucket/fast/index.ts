export { cleanAllContents } from './clean-all-contents.js';
export { copyObject } from './copy-object.js';
export { isSameObject } from './is-same-object.js';
export { putStream } from './put-stream.js';
export { toBuffer, toNodeStream, toReplaySubject, toWebStream } from './read-body.js';
export { statOf } from './stat-of.js';
export { type Place, writeStrictly } from './write-strictly.js';
