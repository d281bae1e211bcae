/// <reference types="node" preserve="true" />
export { type ConformanceOptions, conformance } from './conformance.js';
export type { OpenStore } from './session.js';
