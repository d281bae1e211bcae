import { existsSync } from 'node:fs';
import { mkdir, readFile, realpath, rename, rm, symlink, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { CephClient } from '../ceph/ceph-client.js';
import { ALL_RIGHTS, gatewayLoginOf, keyring, loginOf, newKey } from '../ceph/keys.js';
import type { Launcher } from '../ceph/programs.js';
import { assertNotTaken, MARKER_FILE, markerOf, storeOf } from '../folder/drive-folder.js';
import type { DriveRecord, NodeRecord } from '../folder/node-record.js';
import { writeVersioned } from '../folder/versioned.js';
import { syncFolder, writePrivate } from '../folder/write-private.js';
import { firstCrushMap } from '../layout/crush-map.js';

/** What each daemon needs on disk before its first start. Every step here can be cut short and run again. */
export class Provisioner {
  readonly #directory: string;

  constructor(
    private readonly launcher: Launcher,
    private readonly ceph: CephClient,
    private readonly record: NodeRecord,
  ) {
    this.#directory = launcher.directory;
  }

  get hasMonitor(): boolean {
    return existsSync(join(this.#directory, 'monitor'));
  }

  async firstMonitor(): Promise<void> {
    const { nodeId, key, clusterId, address, monitorPort } = this.record;
    const keys = keyring('mon.', newKey(), { mon: 'allow *' }) + keyring(loginOf(nodeId), key, ALL_RIGHTS);
    await this.#makeMonitor(keys, async () => {
      const self = ['--addv', nodeId, `[v2:${address}:${monitorPort}]`];
      await this.launcher.run('monmaptool', ['--create', '--fsid', clusterId, ...self, 'scratch/monmap']);
    });
  }

  /** It adds itself to the others when it starts. */
  async furtherMonitor(): Promise<void> {
    const [keys, map] = await Promise.all([
      this.ceph.send('auth get', { entity: 'mon.' }),
      this.ceph.send('mon getmap'),
    ]);
    await this.#makeMonitor(keys, (scratch) => writeFile(join(scratch, 'monmap'), map));
  }

  async firstCrushMap(): Promise<void> {
    await this.#inScratch(async (scratch) => {
      await writeFile(join(scratch, 'map.txt'), firstCrushMap(this.record.erasure));
      await this.launcher.run('crushtool', ['--compile', 'scratch/map.txt', '--outfn', 'scratch/map']);
      await this.ceph.send('osd setcrushmap', {}, { input: await readFile(join(scratch, 'map')) });
    });
  }

  manager(): Promise<void> {
    return this.#keyFor('manager', `mgr.${this.record.nodeId}`, { mon: 'allow profile mgr', osd: 'allow *' });
  }

  gateway(): Promise<void> {
    const rights = { mon: 'allow rw', mgr: 'allow rw', osd: 'allow rwx tag rgw *=*' };
    return this.#keyFor('gateway', gatewayLoginOf(this.record.nodeId), rights);
  }

  /** Asking again for the same drive gives the same number. */
  async numberOf({ uuid, key }: DriveRecord): Promise<number> {
    const input = JSON.stringify({ cephx_secret: key });
    return (await this.ceph.ask<{ osdid: number }>('osd new', { uuid }, { input })).osdid;
  }

  /** Makes the backing file of a drive that has never been started. */
  async drive(drive: DriveRecord, id: number): Promise<void> {
    const { uuid, key, sizeBytes } = drive;
    assertNotTaken(this.#directory, drive.path, drive);
    const store = storeOf(this.#directory, drive);
    // Built aside, so that a store without its marker is never left to look like another node's.
    const unfinished = `${store}.${uuid}`;
    await Promise.all([store, unfinished].map((path) => rm(path, { recursive: true, force: true })));
    await mkdir(unfinished, { mode: 0o700 });
    await writePrivate(join(unfinished, MARKER_FILE), writeVersioned({ clusterId: this.record.clusterId, uuid }));
    await rename(unfinished, store);
    await writePrivate(join(store, 'keyring'), keyring(`osd.${id}`, key));
    await writeFile(join(store, 'block'), '', { mode: 0o600 });
    await truncate(join(store, 'block'), sizeBytes);
    await this.link({ ...drive, id });
    await this.launcher.run('ceph-osd', ['--id', String(id), '--mkfs', '--osd-uuid', uuid, '--no-mon-config']);
    await syncFolder(join(store, '..'));
  }

  /** Lets Ceph find a drive by a path that has none of the user's characters, and tells the drive where its node is. */
  async link(drive: DriveRecord): Promise<void> {
    const path = join(this.#directory, 'osd', String(drive.id));
    await rm(path, { force: true });
    await symlink(storeOf(this.#directory, drive), path);
    const [marker, folder] = [markerOf(this.#directory, drive), await realpath(this.#directory)];
    if (!marker || marker.folder === folder) return;
    // A disk that takes no write is reported by its daemon, and must not keep the others from starting.
    await writePrivate(join(path, MARKER_FILE), writeVersioned({ ...marker, folder })).catch(() => {});
  }

  async #makeMonitor(keys: string | Buffer, writeMap: (scratch: string) => Promise<void>): Promise<void> {
    await this.#inScratch(async (scratch) => {
      await writeFile(join(scratch, 'keyring'), keys, { mode: 0o600 });
      await writeMap(scratch);
      const from = ['--monmap', 'scratch/monmap', '--keyring', 'scratch/keyring', '--mon-data', 'scratch/monitor'];
      await this.launcher.run('ceph-mon', ['--id', this.record.nodeId, '--mkfs', ...from]);
      await rename(join(scratch, 'monitor'), join(this.#directory, 'monitor'));
      await syncFolder(this.#directory);
    });
  }

  async #keyFor(folder: string, entity: string, rights: Record<string, string>): Promise<void> {
    const keys = await this.ceph.send('auth get-or-create', { entity, caps: Object.entries(rights).flat() });
    await mkdir(join(this.#directory, folder), { recursive: true });
    await writePrivate(join(this.#directory, folder, 'keyring'), keys);
  }

  async #inScratch(work: (scratch: string) => Promise<void>): Promise<void> {
    const scratch = join(this.#directory, 'scratch');
    await rm(scratch, { recursive: true, force: true });
    await mkdir(scratch);
    await work(scratch).finally(() => rm(scratch, { recursive: true, force: true }));
  }
}
