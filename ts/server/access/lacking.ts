import type { Lacking } from '../http/refuse-lacking.js';

export const accessLacking: Lacking[] = [];
