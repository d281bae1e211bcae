export { closestName } from './closest-name.js';
export { decodeText, detectEncoding } from './decode-text.js';
export { formatDuration, parseDuration } from './duration.js';
export { printable } from './printable.js';
export { formatSize } from './size.js';
