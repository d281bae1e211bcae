import type { Feature } from '../features/index.js';

export const versioningFeature: Feature = {};
