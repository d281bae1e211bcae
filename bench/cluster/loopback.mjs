// Nodes on loopback that are started through the library, and the objects that they must keep.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { SmartStorage } from 'tstest-kit/server';
import { openStore } from 'tstest-kit/storage';
import { expect } from 'tstest-kit/tapbundle';

export const objects = Array.from({ length: 20 }, (_, index) => [`object-${index}`, randomBytes(index * 30_000)]);

export async function expectAllObjects(store) {
  for (const [key, bytes] of objects) expect(bytes.equals(await (await store.get(key)).bytes())).toBeTrue();
}

/** Gives a function that starts a node in `root`, which runs until the test ends. */
export function starterIn(root, tools) {
  return async (nodeId, cluster) => {
    const config = { server: { port: 0, silent: true }, storage: { directory: join(root, nodeId) }, buckets: ['data'] };
    const node = await SmartStorage.createAndStart({ ...config, cluster: { nodeId, ...cluster } });
    tools.defer(() => node.stop());
    return node;
  };
}

export async function storeOf(node) {
  const { url, region, accessKey, accessSecret } = await node.getStorageDescriptor();
  const credentials = { accessKeyId: accessKey, secretAccessKey: accessSecret };
  return openStore({ provider: 's3', preset: 'ceph', bucket: 'data', endpoint: url, region, credentials });
}

export async function until(node, isDone) {
  for (let tries = 0; ; tries++) {
    const status = await node.clusterStatus();
    if (isDone(status)) return status;
    if (tries > 300) throw new Error(JSON.stringify(status));
    await delay(1000);
  }
}
