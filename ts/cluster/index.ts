/// <reference types="node" preserve="true" />
export { cephProblem } from './ceph/programs.js';
export { now, pause } from './ceph/time.js';
export { ClusterNode } from './cluster-node.js';
export type { IClusterConfig, NodeOptions } from './config.js';
export { DEFAULT_DIRECTORY } from './config.js';
export { control } from './node/control.js';
export { destroyNode, nodeIn, stopNode, storesOf } from './node/from-outside.js';
export type { ScrubReport } from './node/scrub.js';
export type { ClusterState, IClusterStatus, IDriveStatus, INodeStatus } from './status/status-shape.js';
