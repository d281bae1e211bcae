import { join } from 'node:path';
import { FILES } from './format.js';
import { openLmdb } from './lmdb.js';

/**
 * Takes a folder for this server alone, and gives the function that lets it go.
 *
 * Node has no file locks, but LMDB keeps a table of its readers under locks of the operating system, and clears it
 * when it finds nobody holding one. So the owner is whoever has a read transaction open on an empty database. That
 * ends with the process however it dies, and holds between threads, and between containers whose pids are the same.
 */
export async function lockFolder(folder: string): Promise<() => Promise<void>> {
  const database = openLmdb(join(folder, FILES.lock));
  let reader: { done(): void } | undefined;
  try {
    // The write transaction lets one of two servers that start together go first.
    database.transactionSync(() => {
      database.readerCheck();
      const pid = /^\s*(\d+) /m.exec(database.readerList())?.[1];
      if (pid) {
        const message = `another server (process ${pid}) is using it. Stop that one, or choose another folder.`;
        throw Object.assign(new Error(message), { code: 'EBUSY' });
      }
      reader = database.useReadTransaction();
    });
  } catch (error) {
    await database.close();
    throw error;
  }
  return () => {
    reader?.done();
    return database.close();
  };
}
