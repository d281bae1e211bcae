import { open } from 'node:fs/promises';
import { join } from 'node:path';

/** Where bytes lie in the first part of a drive's backing file. */
export async function findOnDrive(drive, bytes) {
  const file = await open(join(drive.path, 'tstest-kit-drive/block'));
  const piece = Buffer.alloc(2 ** 24);
  try {
    for (let position = 0; position < 2 ** 30; position += piece.length) {
      await file.read(piece, 0, piece.length, position);
      if (piece.includes(bytes)) return position + piece.indexOf(bytes);
    }
  } finally {
    await file.close();
  }
}

/** Zeroes these bytes on the first drive that holds them, behind Ceph's back, and gives that drive. */
export async function rot(cluster, bytes) {
  for (const drive of (await cluster.status()).nodes[0].drives) {
    const position = await findOnDrive(drive, bytes);
    if (position === undefined) continue;
    const file = await open(join(drive.path, 'tstest-kit-drive/block'), 'r+');
    await file.write(Buffer.alloc(bytes.length), 0, bytes.length, position);
    await file.sync().finally(() => file.close());
    return drive;
  }
  throw new Error('No drive holds the bytes');
}
