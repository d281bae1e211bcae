interface Handle {
  pid?: number;
  spawnfile?: string;
  listening?: boolean;
  remotePort?: number;
  remoteAddress?: string;
  address?(): { port?: number } | string | null;
}

/** Node's names for resources that `describeHandle` cannot see. */
const RESOURCES: Record<string, string> = {
  Timeout: 'a timer or interval',
  Immediate: 'an immediate',
  FSEventWrap: 'a file watcher',
  StatWatcher: 'a file watcher',
  MessagePort: 'a worker or message port',
  UDPWrap: 'a UDP socket',
};

function describeHandle(handle: Handle): string | undefined {
  if (handle.spawnfile) return `a child process (${handle.spawnfile})`;
  if (handle.remotePort) return `a connection to ${handle.remoteAddress}:${handle.remotePort}`;
  if (!handle.listening) return undefined;
  const address = handle.address?.();
  return typeof address === 'string' ? `a server on ${address}` : `a server on port ${address?.port}`;
}

/** Names what keeps this process alive. */
export function describeOpenHandles(): string {
  const handles = (process as unknown as { _getActiveHandles?(): Handle[] })._getActiveHandles?.() ?? [];
  const resources = process.getActiveResourcesInfo();
  const names = [...handles.map(describeHandle), ...resources.map((name) => RESOURCES[name])].filter(Boolean);
  return (
    [...new Set(names.length > 0 ? names : resources)].slice(0, 10).join(', ') || 'something that Node does not name'
  );
}
