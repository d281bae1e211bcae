export { ClusterServer } from './cluster-server.js';
