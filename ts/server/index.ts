export type { ClusterServer } from './cluster/index.js';
export * from './public.js';
export { startClusterServer } from './smart-storage.js';
