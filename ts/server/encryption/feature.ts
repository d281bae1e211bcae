import type { Feature } from '../features/index.js';

export const encryptionFeature: Feature = {};
