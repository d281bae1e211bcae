export { destroyCluster, forgetMember, printToken, scrubCluster, showStatus, stopCluster } from './manage-node.js';
export type { StartFlags } from './node-config.js';
export { startNode } from './start-node.js';
