import type { AddressInfo, Server } from 'node:net';

const REASONS: Record<string, (setting: string) => string> = {
  EADDRINUSE: (setting) => `the port is in use; set ${setting} to another, or to 0 for a free one`,
  EACCES: (setting) => `this user may not listen on that port; set ${setting} to another`,
  EADDRNOTAVAIL: () => 'this machine does not have that address; check server.address',
};

/** Rejects with the system's `code`, and a message that names the `setting` behind the port. */
export function listenOn(server: Server, address: string, port: number, setting: string): Promise<AddressInfo> {
  return new Promise((resolve, reject) => {
    const fail = (cause: NodeJS.ErrnoException): void => {
      const reason = REASONS[cause.code ?? '']?.(setting) ?? cause.message;
      const error = new Error(`Cannot start the S3 server on ${address}:${port}: ${reason}.`, { cause });
      reject(Object.assign(error, { code: cause.code }));
    };
    server.once('error', fail).listen(port, address, () => {
      server.off('error', fail);
      resolve(server.address() as AddressInfo);
    });
  });
}
