import { AsyncLocalStorage } from 'node:async_hooks';
import { tempDir } from '../../ts_tapbundle/fixtures/temp-dir.js';
import { currentSession } from '../../ts_tapbundle/tap/current-session.js';
import type { TestFunction } from '../../ts_tapbundle/tap/index.js';

const pass = new AsyncLocalStorage<{ isOnDisk: boolean; askedForStorage?: boolean }>();

/**
 * The `storage` setting for a test that holds for both stores. A test that calls this runs twice, in memory and then on
 * disk, and passes if both runs do. Outside a test function it is always memory.
 */
export async function eitherStorage() {
  const current = pass.getStore();
  if (current) current.askedForStorage = true;
  return current?.isOnDisk ? { directory: await tempDir() } : { inMemory: true };
}

const onBothStores =
  (run: TestFunction<unknown>): TestFunction<unknown> =>
  async (tools) => {
    const cleanups = session.currentAttempt()?.cleanups ?? [];
    const ofHooks = cleanups.length;
    const first = { isOnDisk: false, askedForStorage: false };
    const result = await pass.run(first, run, tools);
    if (!first.askedForStorage) return result;
    for (const cleanup of cleanups.splice(ofHooks).reverse()) await cleanup();
    try {
      return await pass.run({ isOnDisk: true }, run, tools);
    } catch (error) {
      console.log('This test passed in memory. What follows is from its run on disk.');
      throw error;
    }
  };

const session = currentSession();
const addTest = session.addTest.bind(session);
session.addTest = (title, run, modifiers) => addTest(title, run && onBothStores(run), modifiers);
