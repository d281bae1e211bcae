import type { IClusterStatus } from '../../cluster/index.js';
import type { ClusterServer } from '../../server/index.js';

/** What there is to say of a node that has started. It holds no secret. */
export interface Started {
  url: string;
  accessKey: string;
  credentialsFile: string;
  caFile: string | null;
  /** The process that supervises the daemons. */
  pid: number;
  serving: boolean;
  status: IClusterStatus;
}

export async function describeStart({ node }: ClusterServer): Promise<Started> {
  const [{ url, credential, credentialsFile, caFile = null }, status] = await Promise.all([
    node.gateway(),
    node.status(),
  ]);
  const serving = node.waitingFor === undefined;
  return { url, accessKey: credential.accessKeyId, credentialsFile, caFile, pid: process.pid, serving, status };
}
