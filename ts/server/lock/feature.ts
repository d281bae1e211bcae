import type { Feature } from '../features/index.js';

export const lockFeature: Feature = {};
