/// <reference types="node" preserve="true" />
export { conformance } from './conformance.js';
export type { ConformanceOptions } from './options.js';
export type { OpenStore } from './subject.js';
