/// <reference types="node" preserve="true" />
export { Bucket } from './bucket.js';
export type { IPathDecriptor } from './path-descriptor.js';
export { SmartBucket } from './smart-bucket.js';
