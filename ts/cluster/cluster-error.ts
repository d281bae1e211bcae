export type ClusterErrorCode =
  /** A setting cannot be used, or describes a layout that would not survive what it claims. */
  | 'InvalidConfig'
  | 'CephMissing'
  /** Another process runs the node in this folder. */
  | 'NodeRunning'
  | 'NodeStopped'
  | 'NoCluster'
  /** No majority of the monitors answers. */
  | 'ClusterUnreachable'
  /** The request would put data at risk, or needs a healthy cluster. */
  | 'ClusterNotReady'
  | 'InvalidToken'
  | 'NewerFormat'
  | 'ClusterFailed';

/** `help` says what to do next, and ends `message`. Neither ever holds a key or a token. */
export class ClusterError extends Error {
  constructor(
    readonly code: ClusterErrorCode,
    readonly problem: string,
    readonly help: string,
  ) {
    super(`${problem}. ${help}.`);
  }
}

export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
