export { CHECKSUMS, checksumInHeaders, combineChecksums, parseAlgorithm } from './checksums.js';
export { type Digested, digestContent, receiveBytes, receiveContent, receiveXml } from './receive.js';
