import type { Feature } from '../features/index.js';

export const taggingFeature: Feature = {};
