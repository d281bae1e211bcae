import type { Feature } from '../features/index.js';

export const corsFeature: Feature = {};
